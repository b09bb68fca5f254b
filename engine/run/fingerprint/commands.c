#include "run/fingerprint/commands.h"

#include "base/files.h"
#include "base/text.h"
#include "run/fingerprint/launchers.h"
#include "step/variables/template.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

typedef const char *const *Words;

typedef struct Observer {
    FileUseVisitor *visit;
    void *context;
    bool wants_all;
} Observer;

static void note(const Observer *observer, const OldShell *shell, FileUse use, const char *path) {
    if (use == USE_WRITES && shell->has_branched)
        use = observer->wants_all ? USE_ALTERS : USE_MENTIONS;
    if (path && *path && (observer->wants_all || (use != USE_READS && use != USE_ALTERS)))
        observer->visit(observer->context, shell, use, path);
}

static void change_folder(OldShell *shell, const char *folder) {
    shell->folder = path_join(shell->arena, shell->folder, folder ? folder : UNKNOWN_TEXT);
}

static bool assign(OldShell *shell, const char *word) {
    size_t length = old_shell_name_length(word);
    if (!length || word[length] != '=')
        return false;
    shell->variables =
        scope_set(shell->arena, shell->variables, arena_text(shell->arena, word, length),
                  value_text(shell->arena, word + length + 1));
    return true;
}

static const char *find_program(const OldShell *shell, const char *name) {
    if (strchr(name, '/'))
        return name;
    Arena *arena = shell->arena;
    const char *here = path_join(arena, shell->home, shell->folder);
    for (const char *at = old_shell_variable(shell, "PATH"); at && *at; at += *at == ':') {
        size_t length = strcspn(at, ":");
        const char *path = path_join(arena, length ? arena_text(arena, at, length) : ".", name);
        if (access(path_join(arena, here, path), X_OK) == 0)
            return path;
        at += length;
    }
    return NULL;
}

static void note_module(const Observer *observer, const OldShell *shell, const char *module) {
    char *path = arena_strdup(shell->arena, module);
    for (char *dot = path; (dot = strchr(dot, '.'));)
        *dot = '/';
    note(observer, shell, USE_RUNS, arena_format(shell->arena, "%s.py", path));
    note(observer, shell, USE_RUNS, arena_format(shell->arena, "%s/__main__.py", path));
}

static void note_arguments(const Observer *observer, const OldShell *shell, const char *program,
                           Words words) {
    const char *name = path_name(program);
    bool alters = word_list_has("touch tee rm truncate", name);
    for (size_t i = 0; words[i]; i++)
        alters |= text_equal(name, "sed") && text_starts_with(words[i], "-i");
    for (size_t i = 0; alters && words[i]; i++)
        note(observer, shell, USE_ALTERS, words[i]);
    if (word_list_has("echo printf", name))
        return;
    if (!observer->wants_all && word_list_has("test [ cat grep chmod ls cmp diff", name))
        return;
    if (text_equal(name, "make"))
        note(observer, shell, USE_MAKEFILE, "{GNUmakefile,makefile,Makefile}");
    bool compiles = word_list_has("cc c++ gcc g++ clang clang++ tcc rustc go", name);
    bool copies = word_list_has("cp mv install", name);
    for (size_t i = 0; words[i]; i++) {
        bool is_target = i && (copies ? !words[i + 1] : compiles && text_equal(words[i - 1], "-o"));
        note(observer, shell, is_target ? USE_WRITES : USE_MENTIONS, words[i]);
        /* `cp -n` and `cp -u` may leave the target as it is. */
        copies = copies && !(words[i][0] == '-' && strpbrk(words[i], "nu"));
    }
}

static void read_command(void *context, OldShell *shell, const OldShellCommand *command);

/* Follows a launcher's arguments. Returns the command that it wraps, or NULL. */
static Words read_launcher(Observer *observer, OldShell *shell, const Launcher *launcher,
                           Words words, const char *input) {
    bool wraps = launcher->operand == OPERAND_IS_COMMAND;
    for (; *words; words++) {
        const char *word = *words;
        if (word_list_has(launcher->code_options, word)) {
            break;
        } else if (words[1] && launcher->is_shell && word[0] == '-' && word[1] != '-' &&
                   strchr(word, 'c')) {
            old_shell_text_visit(*shell, words[1], read_command, observer);
            return NULL;
        } else if (words[1] && word_list_has(launcher->module_options, word)) {
            note_module(observer, shell, words[1]);
            break;
        } else if (words[1] && word_list_has(launcher->script_options, word)) {
            note(observer, shell, USE_RUNS, *++words);
        } else if (words[1] && word_list_has(launcher->folder_options, word)) {
            change_folder(shell, *++words);
        } else if (words[1] && word_list_has(launcher->value_options, word)) {
            words++;
        } else if (word[0] == '-' || word[0] == '+' || word_list_has(launcher->verbs, word) ||
                   (wraps && isdigit((unsigned char)word[0]) &&
                    !word[strspn(word, "0123456789.,smhd")])) {
            continue;
        } else if (wraps) {
            return words;
        } else if (launcher->operand == OPERAND_IS_SCRIPT) {
            note(observer, shell, USE_RUNS, *words++);
            input = NULL;
            break;
        }
    }
    if (launcher->operand == OPERAND_IS_SCRIPT && (!*words || word_list_has("- -s", *words)))
        note(observer, shell, USE_RUNS, input);
    if (*words)
        note_arguments(observer, shell, text_equal(launcher->verbs, "run") ? "go" : "", words);
    return NULL;
}

/* The shell is a copy, since what comes before a program holds only for that program. */
static void read_program(Observer *observer, OldShell shell, Words words, const char *input) {
    while (words) {
        while (*words && assign(&shell, *words))
            words++;
        if (!*words)
            return;
        const char *program = *words++;
        note(observer, &shell, USE_RUNS, find_program(&shell, program));
        const Launcher *launcher = launcher_find(program);
        if (!launcher)
            note_arguments(observer, &shell, program, words);
        words = launcher ? read_launcher(observer, &shell, launcher, words, input) : NULL;
    }
}

/* The variable of `for NAME in WORDS` becomes one glob that stands for all the words. */
static void read_loop(OldShell *shell, Words words) {
    if (!words[0] || !words[1] || !words[2])
        return;
    Buffer choices = {0};
    for (Words at = words + 2; *at; at++)
        buffer_format(&choices, "%s%s", choices.length ? "," : "", *at);
    assign(shell, arena_format(shell->arena, words[3] ? "%s={%s}" : "%s=%s", words[0],
                               buffer_text(&choices)));
    buffer_free(&choices);
}

static void read_command(void *context, OldShell *shell, const OldShellCommand *command) {
    Observer *observer = context;
    Words words = command->words;
    for (; *words && word_list_has("if then elif else while until do ! { export", *words); words++)
        shell->has_branched |= word_list_has("then else do", *words);
    OldShell assigned = *shell;
    Words rest = words;
    while (*rest && assign(&assigned, *rest))
        rest++;
    if (!*rest)
        *shell = assigned;
    else if (word_list_has("cd pushd", *rest))
        change_folder(shell, rest[1] && word_list_has("-- -P -L", rest[1]) ? rest[2] : rest[1]);
    else if (text_equal(*rest, "for"))
        read_loop(shell, rest + 1);
    else if (word_list_has(". source", *rest))
        note(observer, shell, USE_RUNS, rest[1]);
    else if (text_equal(*rest, "case"))
        shell->has_branched = true;
    else
        read_program(observer, assigned, rest, command->input);
    note(observer, shell, USE_WRITES, command->output);
    note(observer, shell, USE_ALTERS, command->altered);
    note(observer, shell, USE_READS, command->input);
}

/* NULL for NULL. */
static const char *expand(Arena *arena, const Value *value, const Scope *variables) {
    Fault fault = {0};
    const Value *text = value ? template_expand_text(arena, value, variables, &fault) : NULL;
    return text ? text->text : value ? UNKNOWN_TEXT : NULL;
}

static void set_environment(OldShell *shell, const Value *env, const Scope *variables) {
    for (size_t i = 0; env && env->kind == VALUE_MAP && i < env->length; i++)
        shell->variables =
            scope_set(shell->arena, shell->variables, value_key_at(env, i)->text,
                      value_text(shell->arena, expand(shell->arena, value_at(env, i), variables)));
}

static void read_plugin_step(const Observer *observer, const OldShell *shell, const Step *step) {
    const Value *options = step->argument;
    if (text_same_key(step->act->text, "sql"))
        note(observer, shell, USE_RUNS,
             expand(shell->arena, value_get(options, "file"), shell->variables));
    else if (text_same_key(step->act->text, "http"))
        note(observer, shell, USE_RUNS,
             expand(shell->arena, value_get(options, "body_file"), shell->variables));
    else if (text_same_key(step->act->text, "file"))
        note(observer, shell,
             value_get(options, "append") && !observer->wants_all ? USE_MENTIONS : USE_WRITES,
             expand(shell->arena, value_get(options, "write"), shell->variables));
}

static void read_step(Observer observer, Arena *arena, const Scenario *scenario, const Scene *scene,
                      const Step *step, const Scope *variables) {
    if (step->kind == ACT_CALL)
        return;
    OldShell shell = {.arena = arena,
                      .home = scene_folder(scenario, scene),
                      .folder = ".",
                      .variables = variables};
    if (step->kind == ACT_PLUGIN) {
        read_plugin_step(&observer, &shell, step);
        return;
    }
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        set_environment(&shell, scenario->library->layers[i]->env, variables);
    set_environment(&shell, value_get_option(step->definition, "env"), variables);
    const char *cwd = expand(arena, value_get_option(step->definition, "cwd"), variables);
    if (cwd)
        change_folder(&shell, cwd);
    const Value *command = step->argument;
    if (value_is_scalar(command)) {
        old_shell_text_visit(shell, command->text, read_command, &observer);
    } else if (command->kind == VALUE_LIST) {
        const char **words = ARENA_ARRAY(arena, const char *, command->length + 1);
        for (size_t i = 0; i < command->length; i++)
            words[i] = expand(arena, command->items[i], variables);
        read_program(&observer, shell, words, NULL);
    }
}

void step_visit_file_uses(Arena *arena, const Scenario *scenario, const Scene *scene,
                          const Step *step, const Scope *variables, FileUseVisitor *visit,
                          void *context) {
    read_step((Observer){visit, context, false}, arena, scenario, scene, step, variables);
}

void step_visit_all_file_uses(Arena *arena, const Scenario *scenario, const Scene *scene,
                              const Step *step, const Scope *variables, FileUseVisitor *visit,
                              void *context) {
    read_step((Observer){visit, context, true}, arena, scenario, scene, step, variables);
}

void script_visit_file_uses(OldShell shell, const char *text, FileUseVisitor *visit,
                            void *context) {
    old_shell_text_visit(shell, text, read_command, &(Observer){visit, context, true});
}
