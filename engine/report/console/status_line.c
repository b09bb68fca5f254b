#include "report/console/status_line.h"

#include "base/text.h"

#include <sys/ioctl.h>
#include <unistd.h>

#define SHORTEST_LIFE (100 * MILLISECOND)
enum { USUAL_COLUMNS = 80, FIRST_WIDE_CHARACTER = 0x1100 };

bool status_line_suits(const Terminal *out) {
    return isatty(out->descriptor) && !text_equal(getenv("TERM"), "dumb");
}

/* A line that wraps could not be wiped, so any character that may be wide counts as that. */
static size_t bytes_that_fit(const char *text, size_t length, size_t columns) {
    size_t at = 0;
    for (size_t used = 0; at < length;) {
        uint32_t code = 0;
        size_t size = utf8_decode(text + at, length - at, &code);
        used += code < FIRST_WIDE_CHARACTER ? 1 : 2;
        if (!size || code < ' ' || used >= columns)
            break;
        at += size;
    }
    return at;
}

static void write_outlook(Buffer *line, const Progress *progress) {
    buffer_format(line, "[%zu/%zu]", progress->done, progress->total);
    if (progress->failed)
        buffer_format(line, " %zu failed,", progress->failed);
    buffer_format(line, " %s", duration_text(progress->elapsed).text);
    if (progress->left >= SECOND / 2)
        buffer_format(line, ", about %s left",
                      duration_text((progress->left + SECOND / 2) / SECOND * SECOND).text);
    for (size_t i = 0; i < progress->running_count; i++) {
        Micros age = progress->elapsed - progress->running[i]->start;
        buffer_format(line, "%s%s", i ? ", " : " - ", progress->running[i]->scene);
        if (age >= SECOND)
            buffer_format(line, " (%s)", duration_text(age / SECOND * SECOND).text);
    }
}

void status_line_draw(Terminal *out, const Progress *progress, Micros *drawn_at) {
    if (out->has_status_line && progress->elapsed - *drawn_at < SHORTEST_LIFE)
        return;
    *drawn_at = progress->elapsed;
    /* A run in the background leaves the foot of the terminal to the shell. */
    pid_t foreground = tcgetpgrp(out->descriptor);
    if (foreground > 0 && foreground != getpgrp())
        return;
    struct winsize size = {0};
    ioctl(out->descriptor, TIOCGWINSZ, &size);
    Buffer line = {0};
    write_outlook(&line, progress);
    terminal_flush(out);
    terminal_write(
        out, STYLE_BOLD, line.data,
        bytes_that_fit(line.data, line.length, size.ws_col ? size.ws_col : USUAL_COLUMNS));
    terminal_flush(out);
    out->has_status_line = true;
    buffer_free(&line);
}
