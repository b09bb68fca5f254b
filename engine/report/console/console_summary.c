#include "report/console/console_summary.h"

#include "base/coverage.h"
#include "base/map.h"
#include "base/text.h"

#include <stdlib.h>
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
    terminal_line(out, STYLE_BOLD, "To rerun what failed:");
    for (size_t i = 0; i < commands->count && i < MOST_COMMANDS; i++)
        terminal_line(out, STYLE_PLAIN, "  %s", commands->items[i]);
    if (commands->count > MOST_COMMANDS)
        terminal_line(out, STYLE_DIM, "  and %zu more", commands->count - MOST_COMMANDS);
    terminal_end_line(out);
}

/* Suggests the commands that run again what failed or was blocked. */
static void write_reruns(const Console *console, const SceneRecord *const *scenes, size_t count) {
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

typedef enum { GROUP_TESTS, GROUP_SETUP, GROUP_CLOSING, GROUP_COUNT } Group;

typedef struct Tally {
    size_t by_status[STATUS_COUNT];
    size_t flaky;
    size_t total;
} Tally;

static void write_cleanup_hint(const Console *console, const SceneRecord *const *scenes,
                               size_t count) {
    bool is_owed = false;
    for (size_t i = 0; i < count; i++)
        is_owed |= scene_is_closing(scenes[i]) && scene_fails_run(scenes[i]);
    if (!is_owed)
        return;
    Terminal *out = console->out;
    const char *options = console->cleanup_options ? console->cleanup_options : "";
    terminal_line(out, STYLE_BOLD,
                  "A closer failed and is still owed. To try it again, or to drop it:");
    terminal_line(out, STYLE_PLAIN, "  insdog cleanup%s", options);
    terminal_line(out, STYLE_PLAIN, "  insdog cleanup --forget%s", options);
    terminal_end_line(out);
}

/* It names the first failed test, since the later failures may follow from that one. */
static void write_bisect_hint(const Console *console, const SceneRecord *const *scenes,
                              size_t count) {
    const SceneRecord *failed = NULL;
    for (size_t i = 0; i < count && !failed; i++)
        if (role_is_test(scenes[i]->role) && scene_fails_run(scenes[i]))
            failed = scenes[i];
    if (!failed || !console->bisect_words)
        return;
    Buffer name = {0};
    Buffer command = {0};
    if (console->names_scenarios)
        buffer_format(&name, "%s/", failed->scenario);
    buffer_add_text(&name, failed->role == ROLE_WHEN ? failed->serves : failed->scene);
    buffer_format(&command, "insdog bisect%s --scene ", console->bisect_words);
    text_write_shell_word(&command, name.data);
    terminal_line(console->out, STYLE_BOLD, "To find out whether the order is to blame:");
    terminal_line(console->out, STYLE_PLAIN, "  %s", command.data);
    terminal_end_line(console->out);
    buffer_free(&name);
    buffer_free(&command);
}

/* `stands` tells that of each earlier scene. Hooks are not among a scene's needs, so whatever its
 * own scenario reused counts too. */
static bool stands_on_reused(const SceneRecord *const *scenes, size_t index, const bool *stands,
                             const Map *reusing) {
    const SceneRecord *scene = scenes[index];
    if (scene->scenario_key && map_get(reusing, scene->scenario_key))
        return true;
    for (const char *at = scene->needs; at && *(at += strcspn(at, "0123456789"));) {
        char *end = NULL;
        size_t need = strtoul(at, &end, 10);
        if (need < index && stands[need])
            return true;
        at = end;
    }
    return scene->status == STATUS_REUSED;
}

static void write_fresh_hint(const Console *console, const SceneRecord *const *scenes,
                             size_t count) {
    bool *stands = xcalloc(count + 1, sizeof *stands);
    Map reusing = {0};
    const SceneRecord *failed = NULL;
    for (size_t i = 0; i < count && !failed; i++) {
        stands[i] = stands_on_reused(scenes, i, stands, &reusing);
        if (scenes[i]->status == STATUS_REUSED && scenes[i]->scenario_key)
            *map_slot(&reusing, scenes[i]->scenario_key) = stands;
        if (stands[i] && scene_fails_run(scenes[i]) && scenes[i]->attempts &&
            !scene_is_closing(scenes[i]))
            failed = scenes[i];
    }
    map_free(&reusing);
    free(stands);
    if (!failed)
        return;
    terminal_line(console->out, STYLE_BOLD,
                  "'%s' failed on reused state, which an earlier run may have changed.",
                  failed->scene);
    terminal_line(console->out, STYLE_PLAIN, "  Add --fresh to prepare that state anew.");
    terminal_end_line(console->out);
}

static void write_saving(Terminal *out, const SceneRecord *const *scenes, size_t count) {
    Micros saved = 0;
    bool reused_any = false;
    for (size_t i = 0; i < count; i++) {
        saved += scenes[i]->saved;
        reused_any |= scenes[i]->status == STATUS_REUSED;
    }
    if (!reused_any)
        return;
    terminal_print(out, STYLE_PLAIN, "%-10s", "Reuse:");
    terminal_line(out, STYLE_GREEN, "saved %s", duration_text(saved).text);
}

static void write_ended_services(Terminal *out, const SceneRecord *const *scenes, size_t count) {
    size_t ended = 0;
    bool fails = false;
    for (size_t i = 0; i < count; i++) {
        ended += scenes[i]->role == ROLE_SERVICE;
        fails |= scenes[i]->role == ROLE_SERVICE && scene_fails_run(scenes[i]);
    }
    if (!ended)
        return;
    terminal_print(out, STYLE_PLAIN, "%-10s", "Services:");
    terminal_line(out, fails ? STYLE_RED : STYLE_YELLOW, "%zu ended unasked", ended);
}

static void write_coverage(Terminal *out, const RunRecord *run) {
    Arena arena = {0};
    Coverage coverage = {.arena = &arena};
    coverage_join(&coverage, run->coverage);
    const CoveredOperation *operations = coverage.operations.items;
    for (size_t i = 0, count = coverage.operations.count; i < count;) {
        const char *document = operations[i].document;
        size_t first = i;
        size_t reached = 0;
        for (; i < count && text_equal(operations[i].document, document); i++)
            reached += operations[i].is_reached;
        terminal_line(out, STYLE_PLAIN, "%-10s%zu of %zu operations reached in %s",
                      "OpenAPI:", reached, i - first, document);
    }
    coverage_finish(&coverage);
    arena_free(&arena);
}

static Group group_of(const SceneRecord *scene) {
    if (role_is_test(scene->role))
        return GROUP_TESTS;
    bool is_after = text_starts_with(scene->stage, "after_");
    return is_after || scene_is_closing(scene) ? GROUP_CLOSING : GROUP_SETUP;
}

static void count_scene(Tally *tally, const SceneRecord *scene) {
    if (scene->tolerated || scene->role == ROLE_SERVICE ||
        (scene_is_closing(scene) && scene->status == STATUS_SKIPPED))
        return;
    tally->by_status[scene->status]++;
    tally->flaky += scene->flaky;
    tally->total++;
}

static void write_tally(Terminal *out, const char *title, const Tally *tally) {
    if (!tally->total)
        return;
    terminal_print(out, STYLE_PLAIN, "%-10s", title);
    const char *separator = "";
    for (Status status = 0; status < STATUS_COUNT; status++) {
        if (!tally->by_status[status])
            continue;
        terminal_print(out, STYLE_PLAIN, "%s", separator);
        terminal_print(out, style_of_status(status), "%zu %s", tally->by_status[status],
                       status_name(status));
        separator = ", ";
    }
    if (tally->flaky)
        terminal_print(out, STYLE_YELLOW, " (%zu flaky)", tally->flaky);
    terminal_end_line(out);
}

static void write_verdict(Terminal *out, const RunRecord *run, const Tally *tests) {
    terminal_print(out, STYLE_PLAIN, "%-10s", "Result:");
    if (text_equal(run->status, "empty"))
        terminal_print(out, STYLE_YELLOW, "%s",
                       tests->total ? "every test was skipped" : "no test was selected");
    else
        terminal_print(out, run->exit_code ? STYLE_RED : STYLE_GREEN, "%s in %s", run->status,
                       duration_text(run->duration).text);
    terminal_end_line(out);
}

void console_write_summary(const Console *console, const RunRecord *run,
                           const SceneRecord *const *scenes, size_t count) {
    static const char *const titles[GROUP_COUNT] = {"Tests:", "Set-up:", "Clean-up:"};
    Tally tallies[GROUP_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        count_scene(&tallies[console->is_cleanup ? GROUP_CLOSING : group_of(scenes[i])], scenes[i]);
    if (count && (console->verbosity != VERBOSITY_QUIET || run->exit_code))
        terminal_end_line(console->out);
    if (!console->is_cleanup && !console->is_replay)
        write_reruns(console, scenes, count);
    if (text_equal(run->status, "failed") && !console->is_replay)
        write_fresh_hint(console, scenes, count);
    if (text_equal(run->status, "failed"))
        write_bisect_hint(console, scenes, count);
    if (!console->is_replay)
        write_cleanup_hint(console, scenes, count);
    for (Group group = 0; group < GROUP_COUNT; group++)
        write_tally(console->out, titles[group], &tallies[group]);
    write_ended_services(console->out, scenes, count);
    write_saving(console->out, scenes, count);
    write_coverage(console->out, run);
    write_verdict(console->out, run, &tallies[GROUP_TESTS]);
}
