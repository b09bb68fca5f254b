#include "report/console/console_reruns.h"

#include "base/map.h"
#include "base/text.h"
#include "report/console/scene_status.h"

#include <string.h>

enum { MOST_COMMANDS = 50, MOST_NAMES = 10 };

typedef VEC(const char *) Texts;

/* What is to be run again of one scenario file. The names are those that --scene takes. */
typedef struct FileRerun {
    const char *path;
    bool has_tests; /* in this run */
    bool is_whole;
    Texts failed, blocked;
} FileRerun;

typedef struct Reruns {
    const Console *console;
    Arena arena;
    VEC(FileRerun *) files;
    Map by_path;
    Map named;         /* by file and name */
    Map block_reasons; /* of the blocked tests */
    Texts commands;
} Reruns;

static FileRerun *file_of(Reruns *reruns, const char *path) {
    void **slot = map_slot(&reruns->by_path, path);
    if (!*slot) {
        *slot = arena_copy(&reruns->arena, &(FileRerun){.path = path}, sizeof(FileRerun));
        VEC_PUSH(reruns->files, *slot);
    }
    return *slot;
}

static void add_test(Reruns *reruns, const SceneRecord *scene, const char *name) {
    FileRerun *file = file_of(reruns, scene->scenario_file);
    if (reruns->console->rerun_names_scenario)
        name = arena_format(&reruns->arena, "%s/%s", scene->scenario, name);
    void **slot =
        map_slot(&reruns->named, arena_format(&reruns->arena, "%s\n%s", file->path, name));
    Texts *names = scene->status == STATUS_BLOCKED ? &file->blocked : &file->failed;
    if (!*slot)
        VEC_PUSH(*names, name);
    *slot = file;
}

static void add_tests(Reruns *reruns, const SceneRecord *const *scenes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const SceneRecord *scene = scenes[i];
        if (!role_is_test(scene->role))
            continue;
        file_of(reruns, scene->scenario_file)->has_tests = true;
        if (!status_is_failure(scene->status) || scene->tolerated)
            continue;
        add_test(reruns, scene, scene->scene);
        if (scene->status == STATUS_BLOCKED && scene->reason)
            *map_slot(&reruns->block_reasons, scene->reason) = reruns;
    }
}

/* A blocked test's reason quotes its root failure. */
static bool has_blocked_a_test(Reruns *reruns, const SceneRecord *failure) {
    return failure->reason && map_get(&reruns->block_reasons,
                                      arena_format(&reruns->arena, "needs '%s', which failed: %s",
                                                   failure->scene, failure->reason));
}

/* Only whole files run a closer, a service or a last hook as it ran. A file with no tests of its
 * own was there for the others. */
static void add_other_failure(Reruns *reruns, const SceneRecord *failure) {
    if (failure->role == ROLE_HOOK && failure->serves) {
        add_test(reruns, failure, failure->serves);
        return;
    }
    if (failure->is_unplanned || has_blocked_a_test(reruns, failure))
        return;
    FileRerun *own =
        file_of(reruns, failure->planned_for ? failure->planned_for : failure->scenario_file);
    bool has_others = false;
    for (size_t i = 0; !own->has_tests && i < reruns->files.count; i++) {
        FileRerun *other = reruns->files.items[i];
        other->is_whole |= other->has_tests;
        has_others |= other->has_tests;
    }
    own->is_whole |= !has_others;
}

static void write_run(Buffer *out, const char *path, const char *const *names, size_t count) {
    buffer_format(out, "insdog run %s", path[0] == '-' ? "./" : "");
    text_write_shell_word(out, path);
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, " --scene ");
        text_write_shell_word(out, names[i]);
    }
}

static void add_command(Reruns *reruns, const char *path, const char *const *names, size_t count) {
    Buffer command = {0};
    if (reruns->console->write_rerun)
        reruns->console->write_rerun(&command, names, count);
    else
        write_run(&command, path, names, count);
    if (reruns->console->rerun_options)
        buffer_add_text(&command, reruns->console->rerun_options);
    VEC_PUSH(reruns->commands, buffer_finish(&command, &reruns->arena));
}

/* Each failed test has a command of its own. The blocked ones share one, and so their set-up. */
static void add_commands(Reruns *reruns, const FileRerun *file) {
    for (size_t i = 0; i < file->failed.count; i++)
        add_command(reruns, file->path, &file->failed.items[i], 1);
    if (file->is_whole || file->blocked.count > MOST_NAMES)
        add_command(reruns, file->path, NULL, 0);
    else if (file->blocked.count)
        add_command(reruns, file->path, file->blocked.items, file->blocked.count);
}

static void write_commands(Terminal *out, const Texts *commands) {
    if (!commands->count)
        return;
    terminal_print(out, STYLE_BOLD, "To rerun what failed:");
    terminal_end_line(out);
    for (size_t i = 0; i < commands->count && i < MOST_COMMANDS; i++) {
        terminal_print(out, STYLE_PLAIN, "  %s", commands->items[i]);
        terminal_end_line(out);
    }
    if (commands->count > MOST_COMMANDS) {
        terminal_print(out, STYLE_DIM, "  and %zu more", commands->count - MOST_COMMANDS);
        terminal_end_line(out);
    }
    terminal_end_line(out);
}

void console_write_reruns(const Console *console, const SceneRecord *const *scenes, size_t count) {
    Reruns reruns = {.console = console};
    add_tests(&reruns, scenes, count);
    for (size_t i = 0; i < count; i++)
        if (scene_fails_run(scenes[i]) && !role_is_test(scenes[i]->role))
            add_other_failure(&reruns, scenes[i]);
    for (size_t i = 0; i < reruns.files.count; i++) {
        add_commands(&reruns, reruns.files.items[i]);
        VEC_FREE(reruns.files.items[i]->failed);
        VEC_FREE(reruns.files.items[i]->blocked);
    }
    write_commands(console->out, &reruns.commands);
    VEC_FREE(reruns.commands);
    VEC_FREE(reruns.files);
    map_free(&reruns.by_path);
    map_free(&reruns.named);
    map_free(&reruns.block_reasons);
    arena_free(&reruns.arena);
}
