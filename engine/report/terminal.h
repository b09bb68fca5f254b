/* Text on its way to a terminal or a log. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

typedef enum { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER } ColorChoice;

typedef enum { STYLE_PLAIN, STYLE_BOLD, STYLE_DIM, STYLE_RED, STYLE_GREEN, STYLE_YELLOW } Style;

typedef struct Terminal {
    int descriptor;
    bool color;
    bool is_github_log;   /* GitHub Actions obeys the workflow commands in it */
    int error;            /* errno of the first failed write, after which all text is dropped */
    bool has_status_line; /* the cursor is behind one, which the next flush wipes */
    bool keeps_backlog;   /* see terminal_keep_backlog */
    bool is_stalled;      /* its reader took nothing when last offered text */
    int margin;           /* spaces before each line that terminal_write begins */
    bool is_within_line;
    Buffer pending;
} Terminal;

/* COLOR_AUTO colours only a terminal, and honours NO_COLOR and TERM=dumb. */
Terminal terminal_open(int descriptor, ColorChoice choice);
/* Adds part of a line. Control characters, line breaks too, and bytes that are not UTF-8 are
 * shown as escapes, as is the start of a workflow command in GitHub's log, so users' text is safe
 * here. */
void terminal_write(Terminal *terminal, Style style, const char *text, size_t length);
void terminal_print(Terminal *terminal, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
void terminal_end_line(Terminal *terminal);
/* Prints, and ends the line. */
void terminal_line(Terminal *terminal, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
/* A whole line `label: text`, written at once. */
void terminal_announce(Terminal *terminal, Style style, const char *label, const char *text);
void terminal_flush(Terminal *terminal);
/* Flushes, and wipes the status line even if there is no text to replace it. */
void terminal_settle(Terminal *terminal);
/* From now on, text that a pipe's reader does not take stays pending for the next flush, so that a
 * pager holds up no timeout, signal or clean-up. */
void terminal_keep_backlog(Terminal *terminal);
/* Flushes, and leaves the descriptor open. A backlog is waited for, with no signal blocked, unless
 * `in_a_hurry`: then it is dropped once its reader has been idle for a second. */
void terminal_close(Terminal *terminal, bool in_a_hurry);
