#include "report/console/console.h"

#include "base/text.h"
#include "report/console/console_step.h"
#include "report/console/console_summary.h"

#include <inttypes.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool is_attempt(const SceneRecord *scene) {
    return scene->tolerated || scene->role == ROLE_MEMBER || scene->role == ROLE_CHECK;
}

static bool is_shown(const Console *console, const SceneRecord *scene) {
    if (console->verbosity == VERBOSITY_QUIET)
        return status_is_failure(scene->status) && !scene->tolerated;
    return console->verbosity == VERBOSITY_VERBOSE || scene->status != STATUS_SKIPPED ||
           !scene_is_closing(scene) || scene->was_owed || scene->attempts;
}

/* What the scene ran for, where the lines around it do not make that plain. */
static void write_purpose(Terminal *out, const SceneRecord *scene) {
    static const char *const relations[ROLE_COUNT] = {[ROLE_WHEN] = "when",
                                                      [ROLE_MEMBER] = "prepares",
                                                      [ROLE_CHECK] = "checks",
                                                      [ROLE_CLOSER] = "closes"};
    if (scene->role == ROLE_SERVICE)
        terminal_print(out, STYLE_DIM, "  service");
    const char *relation = relations[scene->role];
    if (!relation && status_is_failure(scene->status))
        relation = "for";
    if (relation && scene->serves)
        terminal_print(out, STYLE_DIM, "  %s %s", relation, scene->serves);
    if (scene->chain)
        terminal_print(out, STYLE_DIM, "  chain %" PRId64, scene->chain);
}

static void write_heading(const Console *console, const SceneRecord *scene) {
    Terminal *out = console->out;
    bool is_failure = scene_fails_run(scene);
    bool is_muted = is_attempt(scene) && !is_failure;
    const char *status = status_name(scene->status);
    if (scene->status == STATUS_FAILED)
        status = is_failure ? "FAILED" : "tried";
    terminal_print(out, is_muted ? STYLE_DIM : style_of_status(scene->status), "%-8s", status);
    terminal_print(out, STYLE_DIM, "%-12s%s", scene->stage, is_attempt(scene) ? "  " : "");
    if (console->names_scenarios)
        terminal_print(out, STYLE_DIM, "%s/", scene->scenario);
    Style style = is_failure ? STYLE_BOLD : STYLE_PLAIN;
    terminal_print(out, is_muted ? STYLE_DIM : style, "%s", scene->scene);
    if (scene->attempts)
        terminal_print(out, STYLE_DIM, " (%s)", duration_text(scene->duration).text);
    if (scene->saved > 0)
        terminal_print(out, STYLE_GREEN, "  saved %s", duration_text(scene->saved).text);
    write_purpose(out, scene);
    if (scene->flaky)
        terminal_print(out, STYLE_YELLOW, "  flaky: passed on a retry");
    if (!is_failure && scene->reason && *scene->reason)
        terminal_print(out, is_muted ? STYLE_DIM : STYLE_PLAIN, "  - %.*s",
                       (int)strcspn(scene->reason, "\n"), scene->reason);
    terminal_end_line(out);
}

static const StepRecord *last_failed_step(const SceneRecord *scene) {
    for (size_t i = scene->step_count; i > 0; i--)
        if (scene->steps[i - 1].status == STATUS_FAILED && !scene->steps[i - 1].depth)
            return &scene->steps[i - 1];
    return NULL;
}

/* The chain member whose failure was the scene's, or NULL. */
static const SceneRecord *last_tried(const Console *console, const SceneRecord *scene) {
    const SceneRecord *member = scene->chain && (size_t)scene->slot < console->tried.count
                                    ? console->tried.items[scene->slot]
                                    : NULL;
    return member && scene->reason && member->reason && strstr(scene->reason, member->reason)
               ? member
               : NULL;
}

static void note_attempt(Console *console, const SceneRecord *scene) {
    enum { MOST_SLOTS = 1 << 16 }; /* a record may come from a file */
    if (!scene->tolerated || !scene->step_count || scene->slot < 0 || scene->slot >= MOST_SLOTS)
        return;
    while (console->tried.count <= (size_t)scene->slot)
        VEC_PUSH(console->tried, NULL);
    console->tried.items[scene->slot] = scene;
}

static void write_reason(Terminal *out, const SceneRecord *scene, const char *reason) {
    terminal_print(out, STYLE_PLAIN, "    ");
    if (scene->file)
        terminal_print(out, STYLE_PLAIN, "%s:%" PRId64 ": ", scene->file, scene->line);
    terminal_line(out, STYLE_RED, "%s", reason);
}

static void write_details(const Console *console, const SceneRecord *scene) {
    Terminal *out = console->out;
    bool is_verbose = console->verbosity == VERBOSITY_VERBOSE;
    if (is_verbose)
        console_write_steps(out, scene);
    if (!scene_fails_run(scene))
        return;
    const StepRecord *step = last_failed_step(scene);
    const SceneRecord *member = step ? NULL : last_tried(console, scene);
    if (member && !is_verbose)
        console_write_failed_step(out, member, last_failed_step(member));
    if (step && !is_verbose)
        console_write_failed_step(out, scene, step);
    if (scene->reason && !(step && step->message && strstr(scene->reason, step->message)))
        write_reason(out, scene, scene->reason);
    console_write_text(out, "services logged meanwhile", scene->service_logs);
    if (scene->artifacts) {
        terminal_print(out, STYLE_DIM, "    artifacts: ");
        terminal_line(out, STYLE_PLAIN, "%s", scene->artifacts);
    }
}

/* A warning goes to the error stream, whatever the verbosity. */
static void write_service_end(const Console *console, const SceneRecord *scene) {
    Terminal *out = scene->tolerated ? console->err : console->out;
    const char *reason = scene->reason ? scene->reason : "a service ended unasked";
    if (scene->tolerated) {
        terminal_settle(console->out);
        terminal_announce(out, STYLE_YELLOW, "warning", reason);
    } else {
        write_heading(console, scene);
        write_reason(out, scene, reason);
    }
    if (scene->step_count)
        console_write_text(out, "end of its log", scene->steps[0].out);
    terminal_settle(out);
}

static void on_scene_ended(void *context, const SceneRecord *scene) {
    Console *console = context;
    if (scene->role == ROLE_SERVICE) {
        write_service_end(console, scene);
        return;
    }
    note_attempt(console, scene);
    if (!is_shown(console, scene))
        return;
    write_heading(console, scene);
    write_details(console, scene);
}

static void on_idle(void *context) {
    const Console *console = context;
    terminal_flush(console->out);
}

#define SHORTEST_LIFE (100 * MILLISECOND)
enum { USUAL_COLUMNS = 80, FIRST_WIDE_CHARACTER = 0x1100 };

/* Whether the terminal can show a status line: the line at its foot that tells how far a run has
 * come. */
static bool status_line_suits(const Terminal *out) {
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

/* Draws the status line, unless it is up and was drawn a moment ago. The next text wipes it. */
static void on_progress(void *context, const Progress *progress) {
    Console *console = context;
    Terminal *out = console->out;
    if (out->has_status_line && progress->elapsed - console->status_drawn_at < SHORTEST_LIFE)
        return;
    console->status_drawn_at = progress->elapsed;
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

static void on_notice(void *context, bool is_warning, const char *text) {
    const Console *console = context;
    if (!is_warning && console->verbosity != VERBOSITY_QUIET)
        terminal_line(console->out, STYLE_PLAIN, "%s", text);
    terminal_settle(console->out);
    if (is_warning)
        terminal_announce(console->err, STYLE_YELLOW, "warning", text);
}

static void on_run_ended(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                         size_t count) {
    Console *console = context;
    VEC_FREE(console->tried);
    console_write_summary(console, run, scenes, count);
    terminal_settle(console->out);
}

Listener console_listener(Console *console) {
    return (Listener){.context = console,
                      .scene_ended = on_scene_ended,
                      .notice = on_notice,
                      .idle = on_idle,
                      .progress = status_line_suits(console->out) ? on_progress : NULL,
                      .run_ended = on_run_ended};
}
