#include "scenario/keys/script.h"

#include "base/text.h"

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

/* `word` follows a `<<`. Gives the end of the line that closes the here-document. */
static const char *pass_here_document(const char *word, const char *at) {
    word += strspn(word, "- \t'\"\\");
    size_t length = strcspn(word, " \t\n'\";|&<>)");
    while (*at) {
        const char *line = at + 1 + strspn(at + 1, "\t");
        at = end_of_line(line);
        if ((size_t)(at - line) == length && strncmp(line, word, length) == 0)
            break;
    }
    return at;
}

/* Gives the end of a line with its continuations. Sets `has_alternative` if it has a `||`. */
static const char *pass_command(const char *at, bool *has_alternative) {
    const char *here_word = NULL;
    char quote = 0;
    char last = 0;
    for (; *at && (quote || *at != '\n' || last == '|' || last == '&'); at++) {
        if (*at == '\\' && quote != '\'' && at[1])
            at++;
        else if (quote)
            quote = (char)(*at == quote ? 0 : quote);
        else if (*at == '\'' || *at == '"')
            quote = *at;
        else if (*at == '#' && last && strchr(" \t", at[-1]))
            at = end_of_line(at) - 1;
        else if (text_starts_with(at, "||"))
            *has_alternative = true;
        else if (text_starts_with(at, "<<") && last != '<' && at[2] != '<')
            here_word = at + 2;
        if (!strchr(" \t\n", *at))
            last = *at;
    }
    return here_word ? pass_here_document(here_word, at) : at;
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

void script_check(const Reader *reader, const Value *script) {
    if (!script || script->kind != VALUE_TEXT || !strchr(script->text, '!'))
        return;
    for (const char *at = next_command(script->text); *at;) {
        const char *command = at;
        bool has_alternative = false;
        at = next_command(pass_command(command, &has_alternative));
        if (!text_starts_with(command, "! ") || has_alternative || uses_status(at))
            continue;
        size_t line = 1;
        for (const char *before = script->text; before < command; before++)
            line += *before == '\n';
        READER_WARNING(reader, script,
                       "line %zu of this script cannot fail it, since 'sh -e' ignores "
                       "'! command'; add '|| exit 1'",
                       line);
    }
}
