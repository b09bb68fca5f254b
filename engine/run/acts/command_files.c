#include "run/acts/command_files.h"

#include "base/files.h"
#include "step/variables/template.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_ATTACHMENT = 256 * 1024 * 1024 };

typedef struct Paths {
    const char **items;
    size_t count;
} Paths;

/* Empty, with the attempt's fault, if a path cannot be expanded. */
static Paths expand_paths(StepAttempt *attempt, const char *option) {
    const Value *written = value_get_option(attempt->step->definition, option);
    const Value *cwd = NULL;
    if (value_is_blank(written) || !attempt_option_text(attempt, "cwd", &cwd))
        return (Paths){0};
    Arena *arena = &attempt->arena;
    const char *folder = scene_run_folder(attempt->scene_run);
    folder = cwd ? path_join(arena, folder, cwd->text) : folder;
    bool is_list = written->kind == VALUE_LIST;
    Paths paths = {.count = is_list ? written->length : 1};
    paths.items = ARENA_ARRAY(arena, const char *, paths.count);
    for (size_t i = 0; i < paths.count; i++) {
        const Value *path = template_expand_text(arena, is_list ? written->items[i] : written,
                                                 attempt->scope, &attempt->fault);
        if (!path)
            return (Paths){0};
        paths.items[i] = path_join(arena, folder, path->text);
    }
    return paths;
}

bool command_files_require(StepAttempt *attempt) {
    Paths paths = expand_paths(attempt, "required_files");
    for (size_t i = 0; i < paths.count; i++)
        if (access(paths.items[i], R_OK) != 0)
            return fault_set(&attempt->fault, &attempt->arena, NULL,
                             "cannot find the required file '%s': %s", paths.items[i],
                             strerror(errno));
    return !attempt->fault.message;
}

const char *command_files_fallback(StepAttempt *attempt) {
    Paths paths = expand_paths(attempt, "program_fallbacks");
    for (size_t i = 0; i < paths.count; i++)
        if (access(paths.items[i], X_OK) == 0)
            return paths.items[i];
    return NULL;
}

/* Returns why the file cannot be read, or NULL. Reading a pipe could hold the whole run up. */
static const char *read_regular_file(const char *path, Buffer *content) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return "it is not a regular file";
    return file_read(path, LARGEST_ATTACHMENT, content) ? NULL : strerror(errno);
}

static void attach(StepAttempt *attempt, const char *option) {
    Paths paths = expand_paths(attempt, option);
    for (size_t i = 0; i < paths.count; i++) {
        Buffer content = {0};
        const char *problem = read_regular_file(paths.items[i], &content);
        Value bytes = {
            .kind = VALUE_TEXT, .length = (uint32_t)content.length, .text = buffer_text(&content)};
        if (problem) {
            const char *line = arena_format(&attempt->arena, "insdog: cannot attach '%s': %s\n",
                                            paths.items[i], problem);
            output_add(&attempt->err, line, strlen(line));
        } else {
            attachments_add(attempt->attachments, path_name(paths.items[i]), &bytes,
                            &attempt->fault);
        }
        buffer_free(&content);
    }
}

void command_files_attach(StepAttempt *attempt, bool has_failed) {
    if (attempt->step->kind != ACT_RUN)
        return;
    Fault before = attempt->fault;
    attach(attempt, "attach");
    if (!has_failed)
        return;
    attach(attempt, "attach_on_failure");
    attempt->fault = before;
}
