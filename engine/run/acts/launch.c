#include "run/acts/launch.h"

#include "base/files.h"
#include "base/text.h"
#include "process/plain_command.h"
#include "run/acts/command_files.h"
#include "run/acts/environment.h"
#include "run/open/debt.h"
#include "step/check/judge.h"
#include "usage/commands.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef VEC(const char *) Words;

static bool add_word(StepAttempt *attempt, Words *words, const Value *written) {
    const Value *word =
        template_expand_text(&attempt->arena, written, attempt->scope, &attempt->fault);
    if (word && strlen(word->text) != word->length)
        return fault_set(&attempt->fault, &attempt->arena, written,
                         "an argument cannot hold a NUL byte");
    if (word)
        VEC_PUSH(*words, word->text);
    return word != NULL;
}

static bool add_words(StepAttempt *attempt, Words *words, const Value *list) {
    for (size_t i = 0; i < list->length; i++)
        if (!add_word(attempt, words, list->items[i]))
            return false;
    return true;
}

/* `shell: bash` runs `bash -ec TEXT`, and `shell: bash -o pipefail` takes options too. The words
 * are split before variables are put in. A list is the whole command up to the text. */
static bool add_shell(StepAttempt *attempt, Words *words) {
    const Value *shell = value_get_option(attempt->step->definition, "shell");
    if (shell && shell->kind == VALUE_LIST && shell->length)
        return add_words(attempt, words, shell);
    bool is_named = shell && value_is_scalar(shell) && !value_is_blank(shell);
    for (const char *at = is_named ? shell->text : ""; *(at += strspn(at, " "));) {
        Value *word = value_scalar(&attempt->arena, VALUE_TEXT, at, strcspn(at, " "));
        if (!add_word(attempt, words, word))
            return false;
        at += word->length;
    }
    if (!words->count)
        VEC_PUSH(*words, "/bin/sh");
    /* Python stops at its first failure anyway, and refuses -e. */
    const char *slash = strrchr(words->items[0], '/');
    VEC_PUSH(*words,
             text_starts_with(slash ? slash + 1 : words->items[0], "python") ? "-c" : "-ec");
    return true;
}

const char *const *launch_arguments(StepAttempt *attempt) {
    const Value *command = attempt->step->argument;
    Words words = {0};
    bool complete = false;
    if (command->kind == VALUE_LIST) {
        complete = add_words(attempt, &words, command);
    } else {
        complete = add_shell(attempt, &words);
        VEC_PUSH(words, command->text);
    }
    VEC_PUSH(words, NULL);
    const char *const *arguments = complete ? ARENA_KEEP(&attempt->arena, words) : NULL;
    VEC_FREE(words);
    return arguments;
}

static const char *entry(Arena *arena, const char *name_and_sign, const char *value) {
    size_t name_length = strlen(name_and_sign);
    size_t value_length = strlen(value);
    char *text = arena_alloc(arena, name_length + value_length + 1);
    memcpy(mempcpy(text, name_and_sign, name_length), value, value_length + 1);
    return text;
}

static const char *const *make_environment(Task *task, StepAttempt *attempt, const Launch *launch,
                                           const char *folder) {
    Arena *arena = &attempt->arena;
    const SceneRun *scene_run = attempt->scene_run;
    bool knows_test = scene_run->stage == STAGE_AFTER_EACH && task->test;
    const char *const own[] = {
        entry(arena, "PWD=", folder),
        entry(arena, "INSDOG_SCENE=", scene_run->scene->name),
        entry(arena, "INSDOG_STAGE=", stage_name(scene_run->stage)),
        entry(arena, "INSDOG_EXPORT=", launch->export_file),
        entry(arena, "INSDOG_ARTIFACTS=", workspace_artifacts(task->run->workspace, task->slot)),
        entry(arena, GROUP_MARK_VARIABLE "=", launch->group.mark),
        knows_test ? entry(arena, "INSDOG_TEST=", task->test) : NULL,
        knows_test ? entry(arena, "INSDOG_TEST_STATUS=", status_name(task->test_status)) : NULL,
        NULL};
    const Value *command = attempt->step->argument;
    return environment_build(task->run->acts->environments, attempt,
                             value_is_scalar(command) ? command->text : NULL, own);
}

static bool explain_failure(StepAttempt *attempt, const Spawn *spawn, int problem) {
    struct stat status;
    int folder_problem = stat(spawn->folder, &status) != 0 ? errno : 0;
    if (folder_problem || !S_ISDIR(status.st_mode))
        return fault_set(&attempt->fault, &attempt->arena, NULL, "cannot enter the folder '%s': %s",
                         spawn->folder, strerror(folder_problem ? folder_problem : ENOTDIR));
    bool was_searched = problem == ENOENT && !strchr(spawn->arguments[0], '/');
    return fault_set(&attempt->fault, &attempt->arena, NULL, "cannot start '%s': %s",
                     spawn->arguments[0], was_searched ? "not found in PATH" : strerror(problem));
}

/* If the program cannot be started, the shell gets its turn, and says why in its own way. */
static int spawn_command(StepAttempt *attempt, const Spawn *spawn, Launch *launch, pid_t *child) {
    const Step *step = attempt->step;
    Spawn direct = *spawn;
    bool is_sh_text = step->kind == ACT_RUN && value_is_scalar(step->argument) &&
                      !value_get_option(step->definition, "shell");
    /* An observed shell shows where in PATH it has looked. */
    bool may_spare = is_sh_text && !usage_learning(attempt->scene_run->usage);
    direct.arguments =
        may_spare ? plain_command_words(&attempt->arena, step->argument->text) : NULL;
    launch->spared_shell = direct.arguments && process_spawn(&direct, child) == 0;
    int problem = launch->spared_shell ? 0 : process_spawn(spawn, child);
    const char *fallback = problem == ENOENT ? command_files_fallback(attempt) : NULL;
    if (!fallback)
        return problem;
    Words words = {0};
    for (size_t i = 0; spawn->arguments[i]; i++)
        VEC_PUSH(words, i ? spawn->arguments[i] : fallback);
    VEC_PUSH(words, NULL);
    direct.arguments = words.items;
    problem = process_spawn(&direct, child);
    VEC_FREE(words);
    return problem;
}

bool launch_surround(Task *task, StepAttempt *attempt, Launch *launch, Spawn *spawn) {
    const Value *cwd = NULL;
    if (!attempt_option_text(attempt, "cwd", &cwd))
        return false;
    spawn->folder = scene_run_folder(attempt->scene_run);
    if (cwd)
        spawn->folder = path_join(&attempt->arena, spawn->folder, cwd->text);
    launch->export_file = workspace_export_file(task->run->workspace, &attempt->arena);
    spawn->environment = make_environment(task, attempt, launch, spawn->folder);
    return spawn->environment != NULL;
}

/* A kill may come while the command runs, so a closer that is owed already learns of it first. */
static void record_command(Run *run, const StepAttempt *attempt, const Spawn *spawn,
                           const Value *input) {
    Usage *usage = attempt->scene_run->usage;
    if (!usage)
        return;
    size_t known = usage->names.count;
    usage->report.is_service = attempt->step->kind == ACT_START;
    usage_note_command(usage, spawn->arguments, spawn->environment, spawn->folder);
    usage->report.is_service = false;
    if (input)
        names_add_words(&usage->names, input->text, input->length);
    if (usage->names.count > known && debt_is_owed_always(attempt->openings->own))
        journal_write(run, attempt->openings->own);
}

bool launch_start(Task *task, StepAttempt *attempt, int output, int errors, Launch *launch) {
    const Value *input = NULL;
    Spawn spawn = {.arguments = launch_arguments(attempt),
                   .input = NO_DESCRIPTOR,
                   .output = output,
                   .errors = errors,
                   .extra = NO_DESCRIPTOR};
    if (!spawn.arguments || !attempt_option_text(attempt, "stdin", &input) ||
        !launch_surround(task, attempt, launch, &spawn))
        return false;
    record_command(task->run, attempt, &spawn, input);
    if (input)
        spawn.input = descriptor_of_bytes(input->text, input->length);
    pid_t child = 0;
    process_use_trap(learning_trap_for(usage_learning(attempt->scene_run->usage), spawn.arguments));
    int problem = input && spawn.input == NO_DESCRIPTOR
                      ? errno
                      : spawn_command(attempt, &spawn, launch, &child);
    process_use_trap(NULL);
    descriptor_close(&spawn.input);
    if (problem)
        return explain_failure(attempt, &spawn, problem);
    group_set_leader(&launch->group, child);
    loop_track(task->run->loop, child);
    return true;
}

void launch_read_exports(StepAttempt *attempt, const Launch *launch) {
    Buffer text = {0};
    Fault fault = {0};
    bool was_read = file_read(launch->export_file, OUTPUT_MATCH_LIMIT, &text);
    if (!was_read && errno == ENOENT)
        return;
    if (was_read)
        judge_export_lines(&attempt->arena, arena_text(&attempt->arena, text.data, text.length),
                           text.length, &attempt->exports, &fault);
    else
        fault_set(&fault, &attempt->arena, NULL, "cannot read $INSDOG_EXPORT: %s",
                  errno == EFBIG ? "it is over the limit of 16 MiB" : strerror(errno));
    if (!attempt->fault.message)
        attempt->fault = fault;
    unlink(launch->export_file);
    buffer_free(&text);
}
