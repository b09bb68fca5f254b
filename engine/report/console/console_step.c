#include "report/console/console_step.h"

#include "base/text.h"
#include "report/calls.h"

#include <inttypes.h>
#include <string.h>

enum { TAIL_LINES = 20, TAIL_BYTES = 4000 };

typedef Style LineStyle(const char *line);

static Style plain_line(const char *line) {
    (void)line;
    return STYLE_PLAIN;
}

static Style diff_line(const char *line) {
    if (line[0] == '-')
        return STYLE_RED;
    return line[0] == '+' ? STYLE_GREEN : STYLE_PLAIN;
}

static void write_block(Terminal *out, const char *title, const char *text, LineStyle *style) {
    terminal_line(out, STYLE_DIM, "    %s:", title);
    while (*text) {
        size_t length = strcspn(text, "\n");
        length += text[length] == '\n';
        terminal_print(out, STYLE_DIM, "      | ");
        terminal_write(out, style(text), text, text_trim_newlines(text, length));
        terminal_end_line(out);
        text += length;
    }
}

static void write_value(Terminal *out, const char *title, const char *text) {
    if (!text)
        return;
    if (strchr(text, '\n')) {
        write_block(out, title, text, plain_line);
        return;
    }
    terminal_print(out, STYLE_DIM, "    %s:%*s", title, (int)(sizeof "expected" - strlen(title)),
                   "");
    terminal_line(out, STYLE_PLAIN, "%s", text);
}

static const char *tail_of(const char *text) {
    const char *end = text + text_trim_newlines(text, strlen(text));
    const char *start = end;
    for (int lines = 0; start > text && end - start < TAIL_BYTES; start--)
        if (start[-1] == '\n' && ++lines == TAIL_LINES)
            break;
    while (start > text && start < end && ((unsigned char)*start & 0xC0) == 0x80)
        start++; /* not in the middle of a character */
    return start;
}

static void write_output(Terminal *out, const char *title, const char *cut_title, const char *text,
                         bool is_whole) {
    if (!text || !*text)
        return;
    const char *start = is_whole ? text : tail_of(text);
    write_block(out, start == text ? title : cut_title, start, plain_line);
}

/* A plugin's log starts with what it was asked to do, such as the request. */
static void write_log(Terminal *out, const char *text, bool is_whole) {
    const char *tail = !text || is_whole ? text : tail_of(text);
    const char *head_end = text;
    for (int lines = 0; head_end < tail && head_end - text < TAIL_BYTES && lines < TAIL_LINES;)
        lines += *head_end++ == '\n';
    if (head_end < tail) {
        Buffer head = {0};
        buffer_add(&head, text, (size_t)(head_end - text));
        write_block(out, "start of log", head.data, plain_line);
        buffer_free(&head);
    }
    write_output(out, "log", "end of log", text, head_end == tail);
}

/* Whether the message has `lead` and then the whole value, as it does for a short one. */
static bool is_said(const char *message, const char *lead, const char *value) {
    for (const char *at = message; at && value && (at = strstr(at, lead));) {
        at += strlen(lead);
        if (text_starts_with(at, value) && strchr(",; ", at[strlen(value)]))
            return true;
    }
    return false;
}

static void write_failure(Terminal *out, const StepRecord *step) {
    terminal_print(out, STYLE_PLAIN, "    ");
    if (step->file)
        terminal_print(out, STYLE_PLAIN, "%s:%" PRId64 ": ", step->file, step->line);
    terminal_line(out, STYLE_RED, "%s", step->message ? step->message : "failed");
    if (step->diff) {
        write_block(out, "diff (- expected, + actual)", step->diff, diff_line);
    } else {
        if (!is_said(step->message, ": expected ", step->expected))
            write_value(out, "expected", step->expected);
        if (!is_said(step->message, ", got ", step->actual))
            write_value(out, "actual", step->actual);
    }
}

static void write_title(Terminal *out, const StepRecord *step, bool has_place) {
    terminal_print(out, STYLE_DIM, "    step: ");
    terminal_print(out, STYLE_PLAIN, "%s", step->name ? step->name : step->act);
    if (text_equal(step->outcome, "left_out"))
        terminal_print(out, STYLE_DIM, " (left out");
    else
        terminal_print(out, STYLE_DIM, " (%s, %s", status_name(step->status),
                       duration_text(step->duration).text);
    if (step->attempt > 1)
        terminal_print(out, STYLE_DIM, ", attempt %" PRId64, step->attempt);
    terminal_print(out, STYLE_DIM, ")");
    if (has_place && step->file)
        terminal_print(out, STYLE_PLAIN, " at %s:%" PRId64, step->file, step->line);
    terminal_end_line(out);
}

/* The length of the output less its end, if the failure has shown that end as the actual value. A
 * long value lacks its middle, so it is known by its two ends. */
static size_t length_before_actual(const StepRecord *step) {
    enum { KNOWN_BY = 512 };
    size_t whole = strlen(step->out);
    if (!step->actual || step->diff || !strchr(step->actual, '\n'))
        return whole;
    size_t end = text_trim_newlines(step->out, whole);
    size_t length = text_trim_newlines(step->actual, strlen(step->actual));
    if (length <= end && memcmp(step->out + end - length, step->actual, length) == 0)
        return end - length;
    if (length < KNOWN_BY || end < KNOWN_BY ||
        memcmp(step->out + end - KNOWN_BY, step->actual + length - KNOWN_BY, KNOWN_BY) != 0)
        return whole;
    const char *start = memmem(step->out, end, step->actual, KNOWN_BY);
    return start ? (size_t)(start - step->out) : whole;
}

/* A call that failed within leaves the message to its cause. */
static void write_step(Terminal *out, const SceneRecord *scene, const StepRecord *step,
                       bool is_whole) {
    bool has_cause = calls_cause(scene, step) != NULL;
    out->margin = 2 * (int)step->depth;
    write_title(out, step, has_cause);
    if (step->status == STATUS_FAILED && !has_cause)
        write_failure(out, step);
    Buffer rest = {0};
    if (step->out)
        buffer_add(&rest, step->out,
                   is_whole || has_cause ? strlen(step->out) : length_before_actual(step));
    if (text_equal(step->outcome, "returned"))
        write_log(out, rest.data, is_whole);
    else
        write_output(out, "stdout", "end of stdout", rest.data, is_whole);
    buffer_free(&rest);
    write_output(out, "stderr", "end of stderr", step->err, is_whole);
    out->margin = 0;
}

void console_write_steps(Terminal *out, const SceneRecord *scene) {
    for (size_t i = 0; i < scene->step_count; i++)
        write_step(out, scene, &scene->steps[i], true);
}

void console_write_failed_step(Terminal *out, const SceneRecord *scene, const StepRecord *step) {
    for (; step; step = calls_cause(scene, step))
        write_step(out, scene, step, false);
}

void console_write_text(Terminal *out, const char *title, const char *text) {
    write_output(out, title, title, text, true);
}
