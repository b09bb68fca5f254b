#include "process/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { CHUNK = 64 * 1024 };

static struct {
    int pipes[2][2];
    size_t count;
} stock;

void streams_stock_up(void) {
    while (stock.count < COUNT_OF(stock.pipes) && pipe2(stock.pipes[stock.count], O_CLOEXEC) == 0)
        stock.count++;
}

bool stream_open(Stream *stream, Output *output) {
    if (stock.count) {
        const int *spare = stock.pipes[--stock.count];
        *stream = (Stream){.reader = spare[0], .writer = spare[1], .output = output};
        return true;
    }
    int ends[2] = {NO_DESCRIPTOR, NO_DESCRIPTOR};
    bool opened = pipe2(ends, O_CLOEXEC) == 0;
    *stream = (Stream){.reader = ends[0], .writer = ends[1], .output = output};
    return opened;
}

/* The pipe must be readable. Returns how much it read. */
static size_t read_chunk(Stream *stream) {
    char chunk[CHUNK];
    ssize_t got = read(stream->reader, chunk, sizeof chunk);
    if (got > 0)
        output_add(stream->output, chunk, (size_t)got);
    else if (got == 0 || errno != EINTR)
        descriptor_close(&stream->reader);
    return got > 0 ? (size_t)got : 0;
}

void stream_read(Stream *stream) {
    if (stream->happened & POLLIN)
        read_chunk(stream);
    else if (stream->happened)
        descriptor_close(&stream->reader);
    stream->happened = 0;
}

void stream_want(Stream *stream, Loop *loop) {
    if (stream->reader != NO_DESCRIPTOR)
        loop_want(loop, stream->reader, POLLIN, &stream->happened);
}

void stream_drain(Stream *stream) {
    int held = 0;
    stream->happened = 0;
    if (stream->reader == NO_DESCRIPTOR || ioctl(stream->reader, FIONREAD, &held) != 0)
        return;
    /* Only what is there now: a background process may never stop writing. */
    while (held > 0 && stream->reader != NO_DESCRIPTOR)
        held -= (int)read_chunk(stream);
}

static void hand_over(int reader) {
    static const char *const arguments[] = {"cat", NULL};
    static const char *const environment[] = {NULL};
    Spawn spawn = {arguments,     environment,   "/",           reader,
                   NO_DESCRIPTOR, NO_DESCRIPTOR, NO_DESCRIPTOR, .session = SPAWN_DETACHED};
    pid_t child = 0;
    process_spawn(&spawn, &child);
}

void stream_close(Stream *stream) {
    descriptor_close(&stream->writer);
    struct pollfd state = {stream->reader, POLLIN, 0};
    if (stream->reader != NO_DESCRIPTOR && poll(&state, 1, 0) >= 0 && state.revents != POLLHUP) {
        stream_drain(stream);
        if (stream->reader != NO_DESCRIPTOR && !(state.revents & POLLHUP))
            hand_over(stream->reader);
    }
    descriptor_close(&stream->reader);
}
