#include "scenario/keys/script.h"

#include "base/text.h"
#include "scenario/text/shell_text.h"

#include <string.h>

static const char *end_of_line(const char *at) {
    return at + strcspn(at, "\n");
}

/* Passes blank lines and comments. */
static const char *next_command(const char *at) {
    for (at += strspn(at, " \t\r\n"); *at == '#'; at += strspn(at, " \t\r\n"))
        at = end_of_line(at);
    return at;
}

/* Whether the rest only closes blocks, or starts with a word that uses the status before it. */
static bool uses_status(const char *rest) {
    static const char *const words[] = {"then", "do", "}", ")", "else", "elif", ";;"};
    for (;; rest = next_command(end_of_line(rest))) {
        size_t length = strcspn(rest, " \t\r\n");
        for (size_t i = 0; i < COUNT_OF(words); i++)
            if (strlen(words[i]) == length && text_starts_with(rest, words[i]))
                return true;
        if (length != 2 || !text_starts_with(rest, "fi"))
            return !*rest || memmem(rest, strcspn(rest, "\n"), "$?", 2);
    }
}

/* A line of the script, with its continuations. */
typedef struct Line {
    const Reader *reader;
    const Value *script;
    const char *start; /* NULL between lines */
    int depth;         /* of the shell in which it starts */
    bool has_alternative;
    bool goes_on; /* its latest command ended with `|`, `&&` or `||` */
} Line;

static void warn(const Line *line) {
    size_t number = 1;
    for (const char *before = line->script->text; before < line->start; before++)
        number += *before == '\n';
    READER_WARNING(line->reader, line->script,
                   "line %zu of this script cannot fail it, since 'sh -e' ignores "
                   "'! command'; add '|| exit 1'",
                   number);
}

static void read_command(void *context, Shell *shell, const ShellCommand *command) {
    Line *line = context;
    if (line->start && shell->depth < line->depth) /* that was a substitution or a subshell */
        line->start = NULL;
    if (command->count && !line->start) {
        line->start = command->start;
        line->depth = shell->depth;
    }
    if (!line->start || shell->depth > line->depth)
        return;
    line->has_alternative |= text_starts_with(command->separator, "||");
    if (command->count || *command->separator != '\n')
        line->goes_on = *command->separator == '|' || text_starts_with(command->separator, "&&");
    if (*command->separator != '\n' || line->goes_on)
        return;
    if (text_starts_with(line->start, "! ") && !line->has_alternative &&
        !uses_status(next_command(command->rest)))
        warn(line);
    line->start = NULL;
    line->has_alternative = false;
}

void script_check(const Reader *reader, const Value *script) {
    if (!script || script->kind != VALUE_TEXT || !strchr(script->text, '!'))
        return;
    Arena scratch = {0};
    shell_text_visit((Shell){.arena = &scratch}, script->text, read_command,
                     &(Line){.reader = reader, .script = script});
    arena_free(&scratch);
}
