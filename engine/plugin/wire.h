/* What the program and a worker say to each other over a socket.
 *
 * A message is its kind in one byte, a length in four, then a list in the form of base/codec.h of
 * the parts that are named below. Both ends are the same program, so the form may change freely. */
#pragma once

#include "base/value.h"

typedef enum {
    /* To the worker */
    /* function, is_scene, options, folder, monotonic deadline, unread results, records_files */
    WIRE_CALL,
    WIRE_REPLY,   /* a value, or nothing for NULL */
    WIRE_EXIT,    /* in good order, with its plugin's destructors */
    WIRE_RELEASE, /* what its plugin holds; it answers with WIRE_DONE */
    /* From the worker */
    WIRE_DESCRIPTION, /* its acts, is_stateful: only if it was started to tell that */
    WIRE_DONE,
    WIRE_FAIL,      /* message: the plugin's own verdict */
    WIRE_ERROR,     /* message: bad input, or a wrong use of the host */
    WIRE_OBJECTION, /* result, message */
    WIRE_UNTRUSTED, /* result, message */
    WIRE_WARNING,   /* message */
    WIRE_SKIP,      /* reason */
    WIRE_RESULT,    /* name, value */
    WIRE_CUT,       /* name */
    WIRE_EXPORT,    /* name, value */
    WIRE_EXPLAIN,   /* line */
    WIRE_ATTACH,    /* name, bytes */
    WIRE_SECRET,    /* text */
    WIRE_ASSERT,    /* expectations */
    WIRE_REMEMBER,  /* key, value */
    WIRE_OPENAPI,   /* response */
    WIRE_HOLD,      /* its plugin keeps something open after this step */
    /* From the worker, which then waits for a reply */
    WIRE_VARIABLE,    /* name */
    WIRE_READS_FILE,  /* path */
    WIRE_WRITES_FILE, /* path */
    WIRE_EXPAND,      /* value */
    WIRE_EXPECT_HOLDS,
    WIRE_READS_RESULT, /* name */
    WIRE_RELEASE_OTHERS,
    WIRE_FREE_PORT,
    WIRE_TEMP_DIR,
    WIRE_START_SERVICE, /* command, env */
    WIRE_DEFER,         /* act, options */
    WIRE_UNIT_BEGAN,
    WIRE_RECALL,         /* key */
    WIRE_MEETS,          /* mapping, expectations */
    WIRE_SERVICE_STATE,  /* log */
    WIRE_SIGNAL_SERVICE, /* log, signal */
    WIRE_KIND_COUNT
} WireKind;

enum { WIRE_MOST_PARTS = 7, WIRE_LIMIT_MIB = 128 };

/* A message that was read has the parts of its kind, and each that is named as text is a scalar. */
typedef struct Message {
    WireKind kind;
    const Value *parts[WIRE_MOST_PARTS]; /* NULL after the last */
} Message;

/* Bytes that have come in. All zeroes is empty. */
typedef struct Inbox {
    Buffer bytes;
    size_t taken;
} Inbox;

typedef enum { WIRE_PARTIAL, WIRE_WHOLE, WIRE_GARBLED } WireState;

/* Adds nothing, and returns false, if the message is over the limit. */
bool wire_put(Buffer *out, Message message);
/* The kind of the message that is next, or WIRE_KIND_COUNT if that is not known. */
WireKind wire_next_kind(const Inbox *inbox);
WireState wire_take(Inbox *inbox, Arena *arena, Message *message);
/* One read(2) into the inbox, with its result. */
long wire_read(Inbox *inbox, int descriptor);
