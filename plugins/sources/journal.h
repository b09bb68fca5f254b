/* A source is a service that appends messages to a journal, which `receive` reads.
 *
 * The journal lies in the source's private folder, as files that are named after the time of their
 * first record; the very first is named after 0. A reader therefore passes over old files unread,
 * and can tell that the writer has dropped some which it needs.
 *
 * A record is a JournalHeader, a JSON object of fields, and a payload. The payload is the message's
 * `body` or `text`, which may be any bytes. A message that came but was not taken whole has the
 * reason as its field `refused`, and no payload. */
#pragma once

#include <stdint.h>

typedef struct JournalHeader {
    int64_t time; /* microseconds of CLOCK_MONOTONIC; no two records have the same */
    uint32_t fields_length, payload_length;
} JournalHeader;

#define JOURNAL_PREFIX "journal-"
#define JOURNAL_NAME JOURNAL_PREFIX "%020lld"

enum {
    MESSAGE_LIMIT_MIB = 8,  /* a source refuses a larger message */
    JOURNAL_LIMIT_MIB = 64, /* past it, the oldest files go */
    JOURNAL_FILE_BYTES = 256 * 1024
};

/* The folder's other files */
#define SOURCE_SETTINGS "settings" /* JSON for the server, which removes it */
#define SOURCE_READY "ready"       /* JSON from the server: its results, or an `error` */
#define SOURCE_ALIVE "alive"       /* locked while the server lives */
#define SOURCE_CONTROL "control"   /* a socket: one JSON request and its answer a connection */
