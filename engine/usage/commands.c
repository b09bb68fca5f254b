#include "usage/commands.h"

#include "base/files.h"
#include "base/text.h"
#include "scenario/text/shell_text.h"
#include "usage/braces.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_SCRIPT = 4 * 1024 * 1024 };

/* What parts a path from the rest of a word, as in `--file=x`, `@x` or `open('x')`. */
static const char separators[] = " \t\r\n\"'`;:,=()[]{}<>|&@\\" UNKNOWN_TEXT;
static const char keywords[] = "if then elif else while until do ! { export";

typedef struct Scanner {
    Usage *usage;
    const char *script_folder; /* of the script being read; NULL in a step's own command */
    const struct stat *script;
} Scanner;

/* How one word is taken. */
typedef struct Reading {
    Scanner *scanner;
    const Shell *shell;
    const char *named_folder; /* by an earlier word of the command, as in `env -C sub`; or NULL */
    FileUse use;
    bool is_shell_script;
} Reading;

static void read_command(void *context, Shell *shell, const ShellCommand *command);

static bool names_shell(const char *word) {
    return text_lists_word("sh bash dash zsh ksh ash", path_name(word));
}

static bool is_shell_script(const char *path, const char *text) {
    return text_ends_with(path, ".sh") || text_ends_with(path, ".bash") ||
           (text_starts_with(text, "#!") && memmem(text, strcspn(text, "\n"), "sh", 2));
}

/* SQL cannot read the environment, and its keywords would pass for names. */
static void read_script(const Reading *reading, const char *path, const struct stat *status) {
    Usage *usage = reading->scanner->usage;
    Shell shell = *reading->shell;
    const char *version = arena_format(shell.arena, "%s %lld.%ld", path_tidy(shell.arena, path),
                                       (long long)status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
    Buffer text = {0};
    if (!text_ends_with(path, ".sql") && names_add(&usage->scripts, version) &&
        !file_is_binary(path) && file_read(path, LONGEST_SCRIPT, &text)) {
        names_add_words(&usage->names, buffer_text(&text), text.length);
        if (reading->is_shell_script || is_shell_script(path, buffer_text(&text)))
            shell_text_visit(shell, buffer_text(&text), read_command,
                             &(Scanner){usage, path_folder(shell.arena, path), status});
    }
    buffer_free(&text);
}

/* Of a script's words, only those count that name another script, or a file that it writes.
 * A script that rewrites itself has not built itself: the next build would run other text. */
static void read_path(const Reading *reading, const char *path) {
    Usage *usage = reading->scanner->usage;
    struct stat status;
    bool exists = stat(path, &status) == 0;
    FileUse use = reading->use;
    if (use != FILE_IS_WRITTEN &&
        (exists ? S_ISREG(status.st_mode) && file_is_program(path, &status)
                : path_names_program(path)))
        use = FILE_IS_RUN;
    bool runs = use == FILE_IS_RUN && exists && S_ISREG(status.st_mode);
    report_use(&usage->report, (ReportedUse){path, .use = use});
    const struct stat *script = reading->scanner->script;
    if (script && ((!runs && use != FILE_IS_WRITTEN) || (exists && file_is_same(script, &status))))
        return;
    usage_note_file(usage, path, use);
    if (runs && project_has(usage->project, path))
        read_script(reading, path, &status);
}

static void read_glob(const Reading *reading, const char *folder, const char *word) {
    Arena *arena = reading->shell->arena;
    const char *glob = path_join(arena, glob_escape(arena, folder), word);
    glob_t found = {0};
    report_use(&reading->scanner->usage->report,
               (ReportedUse){glob, reading->use, .is_glob = true});
    if (!reading->scanner->script_folder || path_names_program(glob))
        usage_note_glob(reading->scanner->usage, glob);
    braces_glob(glob, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        read_path(reading, found.gl_pathv[i]);
    globfree(&found);
}

/* A `cd` may not have happened, so a name that is not there may mean the folder before. */
static const char *folder_before(const Reading *reading, const char *name) {
    const Shell *shell = reading->shell;
    if (!shell->earlier || reading->use == FILE_IS_WRITTEN ||
        access(path_join(shell->arena, shell->folder, name), F_OK) == 0 ||
        access(path_join(shell->arena, shell->earlier->path, name), F_OK) != 0)
        return NULL;
    return shell->earlier->path;
}

static void read_name(const Reading *reading, const char *name, bool is_glob) {
    const char *folders[] = {reading->shell->folder, reading->named_folder,
                             reading->scanner->script_folder, folder_before(reading, name)};
    if (!*name || strlen(name) >= PATH_MAX || strpbrk(name, UNKNOWN_TEXT "\n"))
        return;
    for (size_t i = 0; i < (*name == '/' ? 1 : COUNT_OF(folders)); i++)
        if (folders[i] && is_glob)
            read_glob(reading, folders[i], name);
        else if (folders[i])
            read_path(reading, path_join(reading->shell->arena, folders[i], name));
}

/* In `$(dirname "$0")/lib.sh`, the part that is known starts with a slash. */
static void read_pieces(Reading reading, const char *word) {
    reading.use = reading.use == FILE_IS_WRITTEN ? reading.use : FILE_IS_NAMED;
    for (const char *at = word; *(at += strspn(at, separators));) {
        at += at > word && at[-1] == *UNKNOWN_TEXT && *at == '/';
        size_t length = strcspn(at, separators);
        if (at > word || at[length])
            read_name(&reading, arena_text(reading.shell->arena, at, length), false);
        at += length;
    }
    /* `-fseed.sql` may name a file, but `-ec` does not. */
    if (word[0] == '-' && word[1] && word[1] != '-' && strpbrk(word + 2, "./"))
        read_name(&reading, word + 2, false);
}

/* Any word may be a program, as after `timeout 5`, but only the project's part of PATH matters. */
static void search_path(Reading reading, const char *word) {
    const Shell *shell = reading.shell;
    const char *root = reading.scanner->usage->project->root;
    reading.use = FILE_IS_RUN;
    for (const char *at = shell_variable(shell, "PATH"); at && *at; at += *at == ':') {
        size_t length = strcspn(at, ":");
        if (*at != '/' || text_starts_with(at, root)) {
            const char *folder =
                path_join(shell->arena, shell->folder, arena_text(shell->arena, at, length));
            const char *path = path_join(shell->arena, folder, word);
            if (access(path, X_OK) == 0)
                read_path(&reading, path);
        }
        at += length;
    }
}

/* `python -m a.b` runs a/b.py, or a/b/__main__.py. */
static void read_module(const Reading *reading, const char *module) {
    Arena *arena = reading->shell->arena;
    char *path = arena_strdup(arena, module);
    for (char *dot = path; (dot = strchr(dot, '.'));)
        *dot = '/';
    read_name(reading, arena_format(arena, "%s.py", path), false);
    read_name(reading, arena_format(arena, "%s/__main__.py", path), false);
}

static void read_word(Reading *reading, const ShellWord *word) {
    read_name(reading, word->text, word->is_glob);
    read_pieces(*reading, word->text);
    if (word->role != WORD_ARGUMENT || strpbrk(word->text, UNKNOWN_TEXT "\n"))
        return;
    if (!strchr(word->text, '/'))
        search_path(*reading, word->text);
    const char *path = path_join(reading->shell->arena, reading->shell->folder, word->text);
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        reading->named_folder = path;
}

static bool assign(Shell *shell, const ShellWord *word) {
    size_t length = shell_name_length(word->text);
    if (word->role != WORD_ARGUMENT || !length || word->text[length] != '=')
        return false;
    shell_set_variable(shell, arena_text(shell->arena, word->text, length), word->text + length + 1,
                       word->is_glob);
    return true;
}

static bool is_short_option_with(const char *word, char letter) {
    return word[0] == '-' && word[1] != '-' && strchr(word, letter);
}

/* The shell is a copy, since an assignment before a program holds only for that program. */
static void read_words(Scanner *scanner, Shell shell, const ShellWord *words, size_t count) {
    Reading reading = {.scanner = scanner, .shell = &shell};
    const char *previous = "";
    bool has_program = false;
    bool awaits_script = false;
    report_likely_uses(&scanner->usage->report, &shell, words, count);
    for (const ShellWord *word = words; word < words + count; previous = word++->text) {
        bool is_argument = word->role == WORD_ARGUMENT;
        if (is_argument && awaits_script && is_short_option_with(previous, 'c')) {
            shell_text_visit(shell, word->text, read_command, scanner);
            awaits_script = false;
            continue;
        }
        bool is_operand = word->role != WORD_OUTPUT && !assign(&shell, word) &&
                          !strchr("-+", word->text[0]) && !is_short_option_with(previous, 'o');
        reading.is_shell_script = is_operand && awaits_script;
        if (reading.is_shell_script ||
            (is_argument && is_operand && !has_program && strchr(word->text, '/')))
            reading.use = FILE_IS_RUN;
        else if (is_argument)
            reading.use = FILE_IS_NAMED;
        else
            reading.use = word->role == WORD_INPUT ? FILE_IS_READ : FILE_IS_WRITTEN;
        read_word(&reading, word);
        if (text_equal(previous, "-m") && !word->is_glob)
            read_module(&reading, word->text);
        if (!is_argument || !is_operand)
            continue;
        awaits_script =
            names_shell(word->text) || (!has_program && text_lists_word(". source", word->text));
        has_program = true;
    }
}

/* The variable of `for NAME in WORDS` becomes one glob that stands for all the words. */
static void begin_loop(Shell *shell, const ShellWord *words, size_t count) {
    enum { FIRST_ITEM = 3 };
    Buffer items = {0};
    for (size_t i = FIRST_ITEM; i < count; i++)
        buffer_format(&items, "%s%s", i > FIRST_ITEM ? "," : "", words[i].text);
    if (count > FIRST_ITEM)
        shell_set_variable(shell, words[1].text,
                           arena_format(shell->arena, "{%s}", buffer_text(&items)), true);
    buffer_free(&items);
}

static void change_folder(Shell *shell, const ShellWord *words, size_t count) {
    ShellFolder left = {shell->earlier, shell->folder};
    if (text_equal(words->text, "popd")) {
        shell->folder = left.older ? left.older->path : shell->folder;
        shell->earlier = left.older ? left.older->older : NULL;
        return;
    }
    for (size_t i = 1; i < count; i++)
        if (left.older && text_equal(words[i].text, "-"))
            shell->folder = left.older->path;
        else if (words[i].role == WORD_ARGUMENT && !strchr("-" UNKNOWN_TEXT, words[i].text[0]))
            shell->folder = path_join(shell->arena, shell->folder, words[i].text);
    shell->earlier = arena_copy(shell->arena, &left, sizeof left);
}

static void read_command(void *context, Shell *shell, const ShellCommand *command) {
    const ShellWord *words = command->words;
    size_t count = command->count;
    for (; count && text_lists_word(keywords, words->text); count--)
        words++;
    if (!count)
        return;
    read_words(context, *shell, words, count);
    Shell assigned = *shell;
    size_t assignments = 0;
    while (assignments < count && assign(&assigned, &words[assignments]))
        assignments++;
    if (assignments == count)
        *shell = assigned;
    else if (text_equal(words->text, "for"))
        begin_loop(shell, words, count);
    else if (text_lists_word("cd pushd popd", words->text))
        change_folder(shell, words, count);
}

void usage_note_command(Usage *usage, const char *const *arguments, const char *const *environment,
                        const char *folder) {
    UseListener *listener = uses_listen(NULL);
    Arena scratch = {0};
    VEC(ShellWord) words = {0};
    for (; *arguments; arguments++) {
        names_add_words(&usage->names, *arguments, strlen(*arguments));
        VEC_PUSH(words, (ShellWord){.text = *arguments});
    }
    read_words(&(Scanner){.usage = usage},
               (Shell){.arena = &scratch, .folder = folder, .environment = environment},
               words.items, words.count);
    VEC_FREE(words);
    arena_free(&scratch);
    uses_listen(listener);
}

void usage_note_shell_text(Usage *usage, const char *text, const char *const *environment,
                           const char *folder) {
    usage_note_command(usage, (const char *const[]){"/bin/sh", "-c", text, NULL}, environment,
                       folder);
}

static void note_other_program(void *found, Shell *shell, const ShellCommand *command) {
    static const char basic[] =
        "echo printf test [ true false : exit cd kill rm rmdir touch mkdir mv cp cat sleep grep";
    (void)shell;
    for (size_t i = 0; i < command->count; i++)
        if (command->words[i].role == WORD_ARGUMENT) {
            *(bool *)found |= !text_lists_word(basic, command->words[i].text);
            return;
        }
}

bool shell_text_may_read_environment(const char *text) {
    Arena scratch = {0};
    bool found = false;
    shell_text_visit((Shell){.arena = &scratch}, text, note_other_program, &found);
    arena_free(&scratch);
    return found;
}
