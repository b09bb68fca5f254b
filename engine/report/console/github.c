#include "report/console/github.h"

#include "base/text.h"
#include "report/files/cases.h"
#include "report/readable.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

#define MESSAGE_SPECIALS "%\n"
#define PROPERTY_SPECIALS "%\n:,"

static void write_escaped(Buffer *out, Arena *arena, const char *text, const char *specials) {
    for (text = readable_text(arena, text); *text; text++)
        if (strchr(specials, *text))
            buffer_format(out, "%%%02X", (unsigned)*text);
        else
            buffer_add_char(out, *text);
}

/* GitHub finds a file by its path from the workspace. Any other is left as it was named. */
static const char *path_in_workspace(Arena *arena, const char *file) {
    const char *given = getenv("GITHUB_WORKSPACE");
    char workspace[PATH_MAX];
    char path[PATH_MAX];
    if (!realpath(given && *given ? given : ".", workspace) || !realpath(file, path))
        return file;
    size_t length = text_equal(workspace, "/") ? 0 : strlen(workspace);
    bool is_inside = strncmp(path, workspace, length) == 0 && path[length] == '/';
    return is_inside ? arena_strdup(arena, path + length + 1) : file;
}

static void annotate(Buffer *out, const CaseSuite *suite, const Case *item) {
    Arena scratch = {0};
    buffer_add_text(out, record_is_warning(item->scene) ? "::warning " : "::error ");
    if (item->file) {
        buffer_add_text(out, "file=");
        write_escaped(out, &scratch, path_in_workspace(&scratch, item->file), PROPERTY_SPECIALS);
        buffer_format(out, ",line=%" PRId64 ",", item->line);
    }
    buffer_add_text(out, "title=");
    write_escaped(out, &scratch, arena_format(&scratch, "%s/%s", suite->name, item->name),
                  PROPERTY_SPECIALS);
    buffer_add_text(out, "::");
    write_escaped(out, &scratch, item->scene->reason, MESSAGE_SPECIALS);
    write_escaped(out, &scratch, cases_describe_fault(&scratch, item->fault), MESSAGE_SPECIALS);
    write_escaped(out, &scratch, cases_describe_logs(&scratch, item->scene), MESSAGE_SPECIALS);
    arena_free(&scratch);
}

/* Blocked tests get none: GitHub shows few annotations, and the root failure has one. */
static void on_run_ended(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                         size_t count) {
    Terminal *out = context;
    CaseBook book = cases_collect(run, scenes, count);
    for (size_t i = 0; i < book.suites.count; i++) {
        const CaseSuite *suite = book.suites.items[i];
        for (size_t at = 0; at < suite->cases.count; at++) {
            if (suite->cases.items[at].scene->status != STATUS_FAILED)
                continue;
            annotate(&out->pending, suite, &suite->cases.items[at]);
            terminal_end_line(out);
        }
        for (size_t at = 0; at < suite->warnings.count; at++) {
            const SceneRecord *scene = suite->warnings.items[at];
            Case item = {
                .name = scene->scene, .scene = scene, .file = scene->file, .line = scene->line};
            annotate(&out->pending, suite, &item);
            terminal_end_line(out);
        }
    }
    terminal_flush(out);
    cases_free(&book);
}

Listener github_listener(Terminal *out) {
    return (Listener){.context = out, .run_ended = out->is_github_log ? on_run_ended : NULL};
}
