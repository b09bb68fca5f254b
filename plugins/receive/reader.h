/* Reads the messages of a source in their order, and waits for more: the records of a journal
 * (sources/journal.h), or the lines of a service's log. */
#pragma once

#include <insdog/plugin.h>

#include <stdbool.h>
#include <sys/types.h>

typedef struct Reader {
    const char *path; /* of the journal's folder, or of the log */
    bool is_log;
    int64_t since;   /* a record's time, or an offset in the log */
    int64_t passed;  /* the time of the last record before `since`, or 0 */
    long long name;  /* of the open file of a journal */
    int file, watch; /* -1 while there is none */
    off_t offset;    /* of the next record or line */
    size_t taken;    /* bytes of all the messages so far */
    bool has_failed; /* and so has the step */
} Reader;

/* A message as it was recorded. The texts live as long as values do. */
typedef struct Record {
    int64_t id; /* its time or offset; later ones have higher ids */
    const char *fields, *payload;
    size_t fields_length, payload_length;
} Record;

/* Starts at the first message from `since` on. */
Reader reader_open(const char *path, bool is_log, int64_t since);
void reader_close(Reader *reader);
/* False if there is no whole message yet, or after failing the step. With `is_finished`, a last
 * line counts without its line end. */
bool reader_next(Reader *reader, bool is_finished, Record *record);
/* Returns when the source writes or ends, or after that time. */
void reader_wait(Reader *reader, int milliseconds);
