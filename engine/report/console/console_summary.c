#include "report/console/console_summary.h"

#include "base/map.h"
#include "base/text.h"
#include "report/console/scene_status.h"

#include <ctype.h>
#include <string.h>

enum { MOST_RERUNS = 50 };

typedef enum { GROUP_TESTS, GROUP_SETUP, GROUP_CLOSING, GROUP_COUNT } Group;

typedef struct Tally {
    size_t by_status[STATUS_COUNT];
    size_t flaky;
    size_t total;
} Tally;

static bool is_name_character(char character) {
    return isalnum((unsigned char)character) || character == '_' || character == '-';
}

static bool mentions(const char *text, const char *name) {
    size_t length = strlen(name);
    for (const char *at = length ? strstr(text, name) : NULL; at; at = strstr(at + 1, name))
        if ((at == text || !is_name_character(at[-1])) && !is_name_character(at[length]))
            return true;
    return false;
}

/* The scene to select so that `failure` runs as it did; NULL if only its whole file will do. */
static const char *scene_to_rerun(const SceneRecord *failure, const SceneRecord *const *scenes,
                                  size_t count) {
    if (role_is_test(failure->role))
        return failure->scene;
    if (failure->role == ROLE_HOOK && failure->serves)
        return failure->serves;
    const char *root =
        failure->role == ROLE_MEMBER && failure->serves ? failure->serves : failure->scene;
    for (size_t i = 0; i < count; i++) {
        const SceneRecord *test = scenes[i];
        if (test->role == ROLE_TEST && test->status == STATUS_BLOCKED && test->reason &&
            text_equal(test->scenario, failure->scenario) && mentions(test->reason, root))
            return test->scene;
    }
    return NULL;
}

static const char *rerun_command(Arena *arena, const Console *console, const SceneRecord *failure,
                                 const char *scene) {
    Buffer command = {0};
    buffer_format(&command, "insdog run %s", failure->scenario_file[0] == '-' ? "./" : "");
    text_write_shell_word(&command, failure->scenario_file);
    if (scene) {
        buffer_add_text(&command, " --scene ");
        if (console->rerun_names_scenario)
            scene = arena_format(arena, "%s/%s", failure->scenario, scene);
        text_write_shell_word(&command, scene);
    }
    if (console->rerun_options)
        buffer_add_text(&command, console->rerun_options);
    return buffer_finish(&command, arena);
}

static void write_line(Terminal *out, Style style, const char *indent, const char *text) {
    terminal_print(out, style, "%s%s", indent, text);
    terminal_end_line(out);
}

static void write_reruns(const Console *console, const SceneRecord *const *scenes, size_t count) {
    Arena arena = {0};
    Map written = {0};
    size_t failures = 0;
    for (size_t i = 0; i < count; i++) {
        if (!scene_fails_run(scenes[i]) || ++failures > MOST_RERUNS)
            continue;
        if (failures == 1)
            write_line(console->out, STYLE_BOLD, "", "To rerun what failed:");
        const char *scene = scene_to_rerun(scenes[i], scenes, count);
        const char *command = rerun_command(&arena, console, scenes[i], scene);
        void **slot = map_slot(&written, command);
        if (!*slot)
            write_line(console->out, STYLE_PLAIN, "  ", command);
        *slot = &written;
    }
    if (failures > MOST_RERUNS)
        write_line(console->out, STYLE_DIM, "  ",
                   arena_format(&arena, "and %zu more", failures - MOST_RERUNS));
    if (failures)
        terminal_end_line(console->out);
    map_free(&written);
    arena_free(&arena);
}

static void write_cleanup_hint(const Console *console, const SceneRecord *const *scenes,
                               size_t count) {
    bool is_owed = false;
    for (size_t i = 0; i < count; i++)
        is_owed |= scene_is_closing(scenes[i]) && scene_fails_run(scenes[i]);
    if (!is_owed)
        return;
    Terminal *out = console->out;
    const char *options = console->cleanup_options ? console->cleanup_options : "";
    write_line(out, STYLE_BOLD, "",
               "A closer failed and is still owed. To try it again, or to drop it:");
    write_line(out, STYLE_PLAIN, "  insdog cleanup", options);
    write_line(out, STYLE_PLAIN, "  insdog cleanup --forget", options);
    terminal_end_line(out);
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
    write_line(out, STYLE_GREEN, "saved ", duration_text(saved).text);
}

static Group group_of(const SceneRecord *scene) {
    if (role_is_test(scene->role))
        return GROUP_TESTS;
    bool is_after = text_starts_with(scene->stage, "after_");
    return is_after || scene_is_closing(scene) ? GROUP_CLOSING : GROUP_SETUP;
}

static void count_scene(Tally *tally, const SceneRecord *scene) {
    if (scene->tolerated || (scene_is_closing(scene) && scene->status == STATUS_SKIPPED))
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
    if (!console->is_replay)
        write_cleanup_hint(console, scenes, count);
    for (Group group = 0; group < GROUP_COUNT; group++)
        write_tally(console->out, titles[group], &tallies[group]);
    write_saving(console->out, scenes, count);
    write_verdict(console->out, run, &tallies[GROUP_TESTS]);
}
