#include "run/acts/command_files.h"

#include "base/files.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_ATTACHMENT = 256 * 1024 * 1024 };

typedef struct Paths {
    const char **items;
    size_t count;
} Paths;

/* Empty, with the action's fault, if a path cannot be expanded. */
static Paths expand_paths(Action *action, const char *option) {
    const Value *written = value_get_option(action->step->definition, option);
    const Value *cwd = NULL;
    if (value_is_blank(written) || !action_option_text(action, "cwd", &cwd))
        return (Paths){0};
    Arena *arena = &action->arena;
    const char *folder = scene_run_folder(action->scene_run);
    folder = cwd ? path_join(arena, folder, cwd->text) : folder;
    bool is_list = written->kind == VALUE_LIST;
    Paths paths = {.count = is_list ? written->length : 1};
    paths.items = ARENA_ARRAY(arena, const char *, paths.count);
    for (size_t i = 0; i < paths.count; i++) {
        const Value *path = template_expand_text(arena, is_list ? written->items[i] : written,
                                                 action->scope, &action->fault);
        if (!path)
            return (Paths){0};
        paths.items[i] = path_join(arena, folder, path->text);
    }
    return paths;
}

bool command_files_require(Action *action) {
    Paths paths = expand_paths(action, "required_files");
    for (size_t i = 0; i < paths.count; i++)
        if (access(paths.items[i], R_OK) != 0)
            return fault_set(&action->fault, &action->arena, NULL,
                             "cannot find the required file '%s': %s", paths.items[i],
                             strerror(errno));
    return !action->fault.message;
}

const char *command_files_fallback(Action *action) {
    Paths paths = expand_paths(action, "program_fallbacks");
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

static void attach(Action *action, const char *option) {
    Paths paths = expand_paths(action, option);
    for (size_t i = 0; i < paths.count; i++) {
        Buffer content = {0};
        const char *problem = read_regular_file(paths.items[i], &content);
        Value bytes = {
            .kind = VALUE_TEXT, .length = (uint32_t)content.length, .text = buffer_text(&content)};
        if (problem) {
            const char *line = arena_format(&action->arena, "insdog: cannot attach '%s': %s\n",
                                            paths.items[i], problem);
            output_add(&action->err, line, strlen(line));
        } else {
            attachments_add(action->attachments, path_name(paths.items[i]), &bytes, &action->fault);
        }
        buffer_free(&content);
    }
}

void command_files_attach(Action *action, bool has_failed) {
    if (action->step->kind != ACT_RUN)
        return;
    Fault before = action->fault;
    attach(action, "attach");
    if (!has_failed)
        return;
    attach(action, "attach_on_failure");
    action->fault = before;
}
