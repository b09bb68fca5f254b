#include "report/terminal.h"

#include "base/files.h"
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_PENDING = 64 * 1024, PATIENCE_MS = 100, LAST_PATIENCE_MS = 1000, FOR_EVER = -1 };

Terminal terminal_open(int descriptor, ColorChoice choice) {
    const char *no_color = getenv("NO_COLOR");
    bool suits =
        !(no_color && *no_color) && !text_equal(getenv("TERM"), "dumb") && isatty(descriptor);
    return (Terminal){.descriptor = descriptor,
                      .is_github_log = text_equal(getenv("GITHUB_ACTIONS"), "true"),
                      .color = choice == COLOR_AUTO ? suits : choice == COLOR_ALWAYS};
}

static bool is_control(uint32_t code) {
    return (code < ' ' && code != '\t') || (code >= 0x7F && code < 0xA0);
}

/* Whether `next` would complete `##[` anywhere, or `::` with nothing visible before it on the line.
 * The runner trims white space of any script, so only ASCII counts as visible. */
static bool would_start_command(const Buffer *out, uint32_t next) {
    if (next == '[')
        return out->length >= 2 && memcmp(out->data + out->length - 2, "##", 2) == 0;
    if (next != ':' || !out->length || out->data[out->length - 1] != ':')
        return false;
    for (size_t at = out->length - 1; at && out->data[at - 1] != '\n'; at--)
        if (isgraph((unsigned char)out->data[at - 1]))
            return false;
    return true;
}

static void add_harmless(Terminal *terminal, const char *text, size_t length) {
    Buffer *out = &terminal->pending;
    size_t copied = 0;
    for (size_t at = 0; at < length;) {
        if (text[at] >= ' ' && text[at] <= '~' && !terminal->is_github_log) {
            at++;
            continue;
        }
        uint32_t code = 0;
        size_t size = utf8_decode(text + at, length - at, &code);
        bool is_harmless = size && !is_control(code);
        if (terminal->is_github_log && (code == ':' || code == '[')) {
            buffer_add(out, text + copied, at - copied);
            copied = at;
            is_harmless = !would_start_command(out, code);
        }
        if (is_harmless) {
            at += size;
            continue;
        }
        buffer_add(out, text + copied, at - copied);
        if (code == '\n' || code == '\r')
            buffer_add_text(out, code == '\n' ? "\\n" : "\\r");
        else
            buffer_format(out, "\\x%02x", (unsigned char)text[at]);
        copied = ++at;
    }
    buffer_add(out, text + copied, length - copied);
}

void terminal_write(Terminal *terminal, Style style, const char *text, size_t length) {
    static const char *const codes[] = {"",         "\033[1m",  "\033[2m",
                                        "\033[31m", "\033[32m", "\033[33m"};
    bool is_styled = terminal->color && style != STYLE_PLAIN;
    if (terminal->margin && !terminal->is_within_line)
        buffer_format(&terminal->pending, "%*s", terminal->margin, "");
    terminal->is_within_line = true;
    if (is_styled)
        buffer_add_text(&terminal->pending, codes[style]);
    add_harmless(terminal, text, length);
    if (is_styled)
        buffer_add_text(&terminal->pending, "\033[0m");
}

void terminal_print(Terminal *terminal, Style style, const char *format, ...) {
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    terminal_write(terminal, style, buffer_text(&text), text.length);
    buffer_free(&text);
}

void terminal_end_line(Terminal *terminal) {
    buffer_add_char(&terminal->pending, '\n');
    terminal->is_within_line = false;
    if (terminal->pending.length >= MOST_PENDING)
        terminal_flush(terminal);
}

void terminal_line(Terminal *terminal, Style style, const char *format, ...) {
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    terminal_write(terminal, style, buffer_text(&text), text.length);
    terminal_end_line(terminal);
    buffer_free(&text);
}

void terminal_announce(Terminal *terminal, Style style, const char *label, const char *text) {
    terminal_print(terminal, style, "%s:", label);
    terminal_line(terminal, STYLE_PLAIN, " %s", text);
    terminal_flush(terminal);
}

void terminal_flush(Terminal *terminal) {
    if (terminal->pending.length)
        terminal_settle(terminal);
}

void terminal_keep_backlog(Terminal *terminal) {
    struct stat status;
    terminal->keeps_backlog = fstat(terminal->descriptor, &status) == 0 &&
                              (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

/* Writes until the reader has taken nothing for that long. O_NONBLOCK would affect all who share
 * the pipe, but one that polls as writable has room for PIPE_BUF bytes. */
static void offer_backlog(Terminal *terminal, int patience_ms) {
    Buffer *pending = &terminal->pending;
    struct pollfd room = {terminal->descriptor, POLLOUT, 0};
    size_t taken = 0;
    while (!terminal->error && taken < pending->length && poll(&room, 1, patience_ms) > 0) {
        size_t size = pending->length - taken < PIPE_BUF ? pending->length - taken : PIPE_BUF;
        if (!file_write_all(terminal->descriptor, pending->data + taken, size))
            terminal->error = errno;
        taken += size;
    }
    if (taken || terminal->error)
        buffer_drop_front(pending, terminal->error ? pending->length : taken);
    terminal->is_stalled = pending->length && !taken;
}

void terminal_settle(Terminal *terminal) {
    static const char wipe[] = "\r\033[K";
    Buffer *pending = &terminal->pending;
    if (terminal->keeps_backlog) {
        offer_backlog(terminal, terminal->is_stalled ? 0 : PATIENCE_MS);
        return;
    }
    if (terminal->has_status_line) { /* in the same write, or the line would flicker */
        size_t length = pending->length;
        buffer_add_text(pending, wipe);
        memmove(pending->data + strlen(wipe), pending->data, length);
        memcpy(pending->data, wipe, sizeof wipe - 1);
    }
    terminal->has_status_line = false;
    if (!terminal->error && !file_write_all(terminal->descriptor, pending->data, pending->length))
        terminal->error = errno;
    buffer_set_length(pending, 0);
}

void terminal_close(Terminal *terminal, bool in_a_hurry) {
    terminal_flush(terminal);
    if (terminal->pending.length && !in_a_hurry) {
        sigset_t none;
        sigemptyset(&none);
        sigprocmask(SIG_SETMASK, &none, NULL);
    }
    offer_backlog(terminal, in_a_hurry ? LAST_PATIENCE_MS : FOR_EVER);
    buffer_free(&terminal->pending);
}
