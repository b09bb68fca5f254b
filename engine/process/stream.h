/* A pipe from a child, read into an Output. */
#pragma once

#include "process/loop.h"
#include "process/spawn.h"
#include "step/output/excerpt.h"

typedef struct Stream {
    int reader; /* NO_DESCRIPTOR after its end */
    int writer; /* for the child; close it after the spawn */
    short happened;
    Output *output;
} Stream;

/* False, with errno, on failure. The stream can be closed either way. */
bool stream_open(Stream *stream, Output *output);
/* Reads what the last wait announced. */
void stream_read(Stream *stream);
/* Asks the next wait to announce more. */
void stream_want(Stream *stream, Loop *loop);
/* Reads what the pipe holds right now. */
void stream_drain(Stream *stream);
/* Drains and closes it. If a background process still holds the other end, a `cat` takes ours
 * over, so that it can go on writing even after we have exited. */
void stream_close(Stream *stream);
/* Makes pipes for the next streams. Call it while a child runs, when the time costs nothing. */
void streams_stock_up(void);
