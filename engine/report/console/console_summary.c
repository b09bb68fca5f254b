#include "report/console/console_summary.h"

#include "base/map.h"
#include "base/text.h"
#include "report/console/console_reruns.h"
#include "report/console/scene_status.h"

#include <stdlib.h>
#include <string.h>

typedef enum { GROUP_TESTS, GROUP_SETUP, GROUP_CLOSING, GROUP_COUNT } Group;

typedef struct Tally {
    size_t by_status[STATUS_COUNT];
    size_t flaky;
    size_t total;
} Tally;

static void write_line(Terminal *out, Style style, const char *indent, const char *text) {
    terminal_print(out, style, "%s%s", indent, text);
    terminal_end_line(out);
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

/* It names the first failed test, since the later failures may follow from that one. */
static void write_bisect_hint(const Console *console, const SceneRecord *const *scenes,
                              size_t count) {
    const SceneRecord *failed = NULL;
    for (size_t i = 0; i < count && !failed; i++)
        if (role_is_test(scenes[i]->role) && scenes[i]->status == STATUS_FAILED &&
            !scenes[i]->tolerated)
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
    write_line(console->out, STYLE_BOLD, "", "To find out whether the order is to blame:");
    write_line(console->out, STYLE_PLAIN, "  ", command.data);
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
        if (stands[i] && scenes[i]->status == STATUS_FAILED && !scenes[i]->tolerated &&
            scenes[i]->attempts && !scene_is_closing(scenes[i]))
            failed = scenes[i];
    }
    map_free(&reusing);
    free(stands);
    if (!failed)
        return;
    terminal_print(console->out, STYLE_BOLD,
                   "'%s' failed on reused state, which an earlier run may have changed.",
                   failed->scene);
    terminal_end_line(console->out);
    write_line(console->out, STYLE_PLAIN, "  ", "Add --fresh to prepare that state anew.");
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
    write_line(out, STYLE_GREEN, "saved ", duration_text(saved).text);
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
    terminal_print(out, fails ? STYLE_RED : STYLE_YELLOW, "%zu ended unasked", ended);
    terminal_end_line(out);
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
        console_write_reruns(console, scenes, count);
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
    write_verdict(console->out, run, &tallies[GROUP_TESTS]);
}
