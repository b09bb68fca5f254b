#include "cli/debug.h"

#include "report/console/console_step.h"

#include <string.h>
#include <unistd.h>

/* The lines are not indented, since spaces would become part of a quoted script. */
static void write_step(Terminal *out, const ShellStop *stop) {
    terminal_print(out, STYLE_BOLD, stop->is_command ? "To run the step again:" : "The step:");
    terminal_end_line(out);
    for (const char *at = stop->step_text; *at;) {
        size_t length = strcspn(at, "\n");
        terminal_write(out, STYLE_PLAIN, at, length);
        terminal_end_line(out);
        at += length + (at[length] == '\n');
    }
}

static void announce(void *context, const ShellStop *stop) {
    Invocation *call = context;
    Terminal *out = &call->err;
    const SceneRecord *scene = stop->scene;
    terminal_settle(&call->out);
    terminal_settle(out);
    terminal_print(out, STYLE_RED, "debug:");
    terminal_print(out, STYLE_BOLD, " %s failed", scene->scene);
    terminal_end_line(out);
    if (stop->step) {
        console_write_failed_step(out, scene, stop->step);
        write_step(out, stop);
    } else {
        terminal_print(out, STYLE_PLAIN, "    %s:%d: %s", scene->file, (int)scene->line,
                       scene->reason);
        terminal_end_line(out);
    }
    terminal_print(out, STYLE_DIM, "This shell is in %s. Leave it to go on.", stop->folder);
    terminal_end_line(out);
    terminal_settle(out);
}

ShellOptions *debug_read_option(Invocation *call) {
    if (!arguments_find(&call->arguments, "--debug"))
        return NULL;
    if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO)) {
        terminal_announce(&call->err, STYLE_PLAIN, "note",
                          "--debug needs a terminal, so this run does not stop at failures");
        return NULL;
    }
    ShellOptions options = {.announce = announce, .context = call};
    return arena_copy(&call->arena, &options, sizeof options);
}
