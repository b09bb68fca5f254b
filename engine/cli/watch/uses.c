#include "cli/watch/uses.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/watch/snapshot.h"
#include "scenario/model/identity.h"
#include "step/variables/template.h"
#include "usage/commands.h"

#include <limits.h>
#include <string.h>

static bool is_watchable(const char *path) {
    static const char *const system[] = {"/dev/", "/proc/", "/sys/", "/bin/", "/usr/bin/"};
    for (size_t i = 0; i < COUNT_OF(system); i++)
        if (text_starts_with(path, system[i]) && !text_starts_with(path, "/dev/shm/"))
            return false;
    return strlen(path) < PATH_MAX && !strpbrk(path, UNKNOWN_TEXT "\n");
}

/* Returns 0 for a use that is not watched. A service may write to any file among its words, and
 * between rounds too. */
static SubjectKind kind_of(const RoundUses *uses, const UseReport *from, ReportedUse use) {
    if (use.is_glob)
        return path_names_program(use.path) ? SUBJECT_PATTERN : 0;
    if (use.use == FILE_IS_RUN)
        return SUBJECT_PROGRAM;
    if (from->is_service)
        return use.use == FILE_IS_WRITTEN ? SUBJECT_LOG : 0;
    if (use.use != FILE_IS_WRITTEN)
        return use.use == FILE_IS_READ ? SUBJECT_FILE : SUBJECT_WORD;
    return uses->is_over ? 0 : use.is_likely ? SUBJECT_TARGET : SUBJECT_OUTPUT;
}

/* Returns whether the set lacked the key. */
static bool add_key(RoundUses *uses, Map *set, const char *key) {
    if (map_get(set, key))
        return false;
    *map_slot(set, arena_strdup(&uses->arena, key)) = uses;
    return true;
}

static const char *scene_key(Arena *arena, const Scenario *scenario, const Scene *scene) {
    return arena_format(arena, "%s\n%s", scene_owner(scenario, scene)->key, scene->name);
}

/* A scene that scenarios share runs for one of them, and counts for all. */
static bool has_scene(const Scenario *scenario, const UseReport *from) {
    if (scenario == from->scenario)
        return true;
    const char *owner = scene_owner(from->scenario, from->scene)->key;
    if (text_equal(owner, from->scenario->library->key))
        return false;
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (text_equal(scenario->scenes[i].name, from->scene->name))
            return text_equal(scene_owner(scenario, &scenario->scenes[i])->key, owner);
    return false;
}

static void receive(UseReceiver *receiver, const UseReport *from, ReportedUse use) {
    RoundUses *uses = (RoundUses *)receiver;
    SubjectKind kind = kind_of(uses, from, use);
    if (!kind || (uses->wants_only_logs && kind != SUBJECT_LOG) || !is_watchable(use.path))
        return;
    Arena scratch = {0};
    Buffer out = {0};
    const char *path = subject_path(&scratch, "/", use.path);
    const char *stamp = NULL;
    for (size_t i = 0; i < uses->suite->count; i++) {
        const Scenario *scenario = &uses->suite->scenarios[i];
        const char *owner = scenario->library->key;
        if (!has_scene(scenario, from) ||
            !add_key(uses, &uses->sent, arena_format(&scratch, "%c%s\n%s", kind, owner, path)))
            continue;
        if (!stamp && subject_is_used_file(kind))
            stamp = snapshot_stamp(&scratch, path);
        subject_write(&out, (Subject){kind, owner, "/", path, stamp});
    }
    file_write_all(uses->file, buffer_text(&out), out.length);
    buffer_free(&out);
    arena_free(&scratch);
}

static void note_end(RunWatcher *watcher, const Scenario *scenario, const Scene *scene,
                     Status status) {
    RoundUses *uses = (RoundUses *)watcher;
    const char *key = scene_key(&uses->arena, scenario, scene);
    if (status == STATUS_PASSED)
        add_key(uses, &uses->passed, key);
    else if (status == STATUS_REUSED && add_key(uses, &uses->sent, key))
        buffer_format(&uses->reused, "%s%s", uses->reused.length ? ", " : "", scene->name);
}

RoundUses round_uses_new(const Suite *suite, int file) {
    return (RoundUses){.watcher = {{receive}, note_end}, .suite = suite, .file = file};
}

typedef struct UnrunScene {
    Arena *arena;
    Usage *usage;
    const Scope *variables;
} UnrunScene;

/* Is UNKNOWN_TEXT unless the value is text that can be told without a run. */
static const char *expand(const UnrunScene *scene, const Value *value) {
    Fault fault = {0};
    if (value_is_scalar(value))
        value = template_expand_text(scene->arena, value, scene->variables, &fault);
    return value && value_is_scalar(value) ? value->text : UNKNOWN_TEXT;
}

static void report_texts(const UnrunScene *scene, const char *folder, const Value *value) {
    if (value_is_scalar(value))
        report_use(&scene->usage->report,
                   (ReportedUse){path_join(scene->arena, folder, expand(scene, value)),
                                 .use = FILE_IS_NAMED});
    for (size_t i = 0; !value_is_scalar(value) && i < value->length; i++)
        report_texts(scene, folder,
                     value->kind == VALUE_MAP ? value_at(value, i) : value->items[i]);
}

static void report_step_command(const UnrunScene *scene, const char *folder, const Step *step) {
    Arena *arena = scene->arena;
    const Value *cwd = value_get_option(step->definition, "cwd");
    folder = cwd ? path_join(arena, folder, expand(scene, cwd)) : folder;
    const Value *variables = scope_to_map(arena, scene->variables);
    const char **entries = ARENA_ARRAY(arena, const char *, variables->length + 1);
    for (size_t i = 0, count = 0; i < variables->length; i++)
        if (value_is_scalar(value_at(variables, i)))
            entries[count++] = arena_format(arena, "%s=%s", value_key_at(variables, i)->text,
                                            value_at(variables, i)->text);
    const Value *command = step->argument;
    if (value_is_scalar(command)) {
        usage_note_shell_text(scene->usage, command->text, entries, folder);
    } else if (command->kind == VALUE_LIST) {
        const char **words = ARENA_ARRAY(arena, const char *, command->length + 1);
        for (size_t i = 0; i < command->length; i++)
            words[i] = expand(scene, command->items[i]);
        usage_note_command(scene->usage, words, entries, folder);
    }
}

static bool starts_service(const Scene *scene) {
    for (size_t i = 0; i < scene->step_count; i++)
        if (scene->steps[i].kind == ACT_START)
            return true;
    return false;
}

static void report_unrun(RoundUses *uses, const Scenario *scenario, const Scene *scene,
                         const Scope *variables) {
    Arena arena = {0};
    UnrunScene unrun = {&arena, usage_new(project_open(&arena, scenario, scene, NULL)),
                        scope_set_all(&arena, variables, scene->extras->row)};
    usage_report_to(unrun.usage, &uses->watcher.uses, scenario, scene);
    const char *folder = scene_folder(scenario, scene);
    for (const Step *step = scene->steps; step < scene->steps + scene->step_count; step++) {
        unrun.usage->report.is_service = step->kind == ACT_START;
        if (uses->wants_only_logs && step->kind != ACT_START)
            continue;
        if (step->definition)
            report_texts(&unrun, folder, step->definition);
        if (step->kind == ACT_RUN || step->kind == ACT_START)
            report_step_command(&unrun, folder, step);
    }
    arena_free(&arena);
}

void round_uses_complete(RoundUses *uses, const Scenario *scenario, const Scope *overrides) {
    const Scope *variables = workload_variables(&uses->arena, scenario->library, overrides);
    uses->is_over = true;
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        if (uses->wants_only_logs
                ? starts_service(scene)
                : !map_get(&uses->passed, scene_key(&uses->arena, scenario, scene)))
            report_unrun(uses, scenario, scene, variables);
    }
}

void round_uses_send_logs(const Suite *suite, int file, const Scope *overrides) {
    RoundUses uses = round_uses_new(suite, file);
    uses.wants_only_logs = true;
    for (size_t i = 0; i < suite->count; i++)
        round_uses_complete(&uses, &suite->scenarios[i], overrides);
    round_uses_free(&uses);
}

void round_uses_free(RoundUses *uses) {
    map_free(&uses->sent);
    map_free(&uses->passed);
    buffer_free(&uses->reused);
    arena_free(&uses->arena);
}
