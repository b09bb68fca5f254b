#include "run/fingerprint/shell_text.h"

#include "base/files.h"
#include "base/text.h"
#include "step/variables/template.h"

#include <ctype.h>
#include <string.h>

enum { DEEPEST_SHELL = 16, LONGEST_WORD = 128 * 1024 };

typedef enum {
    WORD_ARGUMENT,
    WORD_INPUT,
    WORD_OUTPUT,
    WORD_ALTERED,
    WORD_DELIMITER,
    WORD_IGNORED
} WordRole;

typedef struct Reader {
    OldShell shell;
    const char *at;
    OldShellVisitor *visit;
    void *context;
    Buffer word;
    bool has_word; /* perhaps an empty one */
    WordRole role;
    VEC(const char *) words;
    OldShellCommand command;
    const char *delimiter; /* of a here-document that starts on the next line */
} Reader;

size_t old_shell_name_length(const char *text) {
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || text[length] == '_' ||
           (length && isdigit((unsigned char)text[length])))
        length++;
    return length;
}

const char *old_shell_variable(const OldShell *shell, const char *name) {
    if (text_equal(name, "PWD"))
        return path_join(shell->arena, shell->home, shell->folder);
    const Value *value = scope_get(shell->variables, name);
    return value ? template_text_of(shell->arena, value)->text : getenv(name);
}

static void add_text(Reader *reader, const char *text, size_t length) {
    if (reader->word.length + length <= LONGEST_WORD)
        buffer_add(&reader->word, text, length);
    reader->has_word = true;
}

static void end_word(Reader *reader) {
    if (!reader->has_word)
        return;
    const char *word = buffer_finish(&reader->word, reader->shell.arena);
    if (reader->role == WORD_ARGUMENT)
        VEC_PUSH(reader->words, word);
    else if (reader->role == WORD_INPUT)
        reader->command.input = word;
    else if (reader->role == WORD_OUTPUT && !reader->command.output)
        reader->command.output = word;
    else if (reader->role == WORD_OUTPUT || reader->role == WORD_ALTERED)
        reader->command.altered = word;
    else if (reader->role == WORD_DELIMITER)
        reader->delimiter = word;
    reader->has_word = false;
    reader->role = WORD_ARGUMENT;
}

static void end_command(Reader *reader) {
    end_word(reader);
    VEC_PUSH(reader->words, NULL);
    reader->command.words = reader->words.items;
    if (reader->words.count > 1 || reader->command.output || reader->command.altered)
        reader->visit(reader->context, &reader->shell, &reader->command);
    reader->words.count = 0;
    reader->command = (OldShellCommand){0};
    reader->role = WORD_ARGUMENT;
}

static const char *read_commands(OldShell shell, const char *text, char closer,
                                 OldShellVisitor *visit, void *context);

static void read_subshell(Reader *reader, char closer) {
    reader->at = read_commands(reader->shell, reader->at, closer, reader->visit, reader->context);
}

/* Outside quotes and assignments, a variable's value is split at spaces. */
static void add_value(Reader *reader, const char *value, bool is_quoted) {
    const char *word = buffer_text(&reader->word);
    bool is_whole = is_quoted || word[old_shell_name_length(word)] == '=';
    for (const char *at = value; *at; at++)
        if (!is_whole && isspace((unsigned char)*at))
            end_word(reader);
        else
            add_text(reader, at, 1);
}

/* Reads what follows `${`. Of the operators, only those that give a default are followed. */
static const char *read_braces(Reader *reader) {
    Arena *arena = reader->shell.arena;
    size_t length = old_shell_name_length(reader->at);
    const char *value = old_shell_variable(&reader->shell, arena_text(arena, reader->at, length));
    const char *rest = reader->at + length;
    const char *end = rest + strcspn(rest, "}");
    reader->at = end + (*end != '\0');
    if (rest == end)
        return value;
    bool wants_text = *rest == ':';
    rest += wants_text;
    if (*rest != '-' && *rest != '=' && *rest != '?')
        return NULL;
    return value && (*value || !wants_text) ? value
                                            : arena_text(arena, rest + 1, (size_t)(end - rest - 1));
}

/* Reads what follows a `$`. NULL if its value is not known. */
static const char *read_dollar(Reader *reader) {
    const char *start = reader->at;
    size_t length = old_shell_name_length(start);
    if (length) {
        reader->at += length;
        return old_shell_variable(&reader->shell, arena_text(reader->shell.arena, start, length));
    }
    if (!*start || !strchr("({#$?!@*0123456789", *start))
        return "$";
    reader->at++;
    if (*start == '{')
        return read_braces(reader);
    if (*start == '(')
        read_subshell(reader, ')');
    return text_starts_with(start, "(pwd)") ? old_shell_variable(&reader->shell, "PWD") : NULL;
}

/* Reads one character of a word, or the escape or expansion that starts with it. */
static void read_piece(Reader *reader, bool is_quoted) {
    const char *start = reader->at++;
    if (*start == '$') {
        const char *value = read_dollar(reader);
        add_value(reader, value ? value : UNKNOWN_TEXT, is_quoted);
    } else if (*start == '`') {
        read_subshell(reader, '`');
        add_value(reader, UNKNOWN_TEXT, true);
    } else if (*start == '\\' && start[1] && (!is_quoted || strchr("$`\"\\\n", start[1]))) {
        if (*reader->at++ != '\n')
            add_text(reader, start + 1, 1);
    } else {
        add_text(reader, start, 1);
    }
}

static void read_quotes(Reader *reader) {
    char quote = *reader->at++;
    reader->has_word = true;
    while (*reader->at && *reader->at != quote)
        if (quote == '"')
            read_piece(reader, true);
        else
            add_text(reader, reader->at++, 1);
    reader->at += *reader->at != '\0';
}

static void read_redirection(Reader *reader) {
    if (reader->word.length == 1 && isdigit((unsigned char)reader->word.data[0])) {
        buffer_set_length(&reader->word, 0);
        reader->has_word = false;
    }
    end_word(reader);
    const char *sign = reader->at;
    size_t length = strspn(sign, "<>&|");
    reader->at += length;
    if (length == 1) {
        reader->role = *sign == '<' ? WORD_INPUT : WORD_OUTPUT;
    } else if (length == 2 && text_starts_with(sign, "<<")) {
        reader->role = WORD_DELIMITER;
        reader->at += *reader->at == '-';
    } else {
        reader->role =
            length && *sign != '<' && sign[length - 1] != '&' ? WORD_ALTERED : WORD_IGNORED;
    }
}

static void skip_here_document(Reader *reader) {
    while (reader->delimiter && *reader->at) {
        const char *line = reader->at + strspn(reader->at, "\t");
        size_t length = strcspn(line, "\n");
        reader->at = line + length + (line[length] != '\0');
        if (length == strlen(reader->delimiter) && text_starts_with(line, reader->delimiter))
            reader->delimiter = NULL;
    }
}

static void read_separator(Reader *reader) {
    const char *sign = reader->at++;
    end_command(reader);
    if (*sign == '(')
        read_subshell(reader, ')');
    else if (*sign == '\n')
        skip_here_document(reader);
    else if (text_starts_with(sign, "||"))
        reader->shell.has_branched = true;
}

/* Returns the text after `closer`. */
static const char *read_commands(OldShell shell, const char *text, char closer,
                                 OldShellVisitor *visit, void *context) {
    Reader reader = {.shell = shell, .at = text, .visit = visit, .context = context};
    if (++reader.shell.depth > DEEPEST_SHELL)
        return text + strlen(text);
    while (*reader.at && *reader.at != closer) {
        char next = *reader.at;
        if (next == ' ' || next == '\t') {
            end_word(&reader);
            reader.at++;
        } else if (next == '#' && !reader.has_word) {
            reader.at += strcspn(reader.at, "\n");
        } else if (next == '<' || next == '>') {
            read_redirection(&reader);
        } else if (strchr(";&|()\n", next)) {
            read_separator(&reader);
        } else if (next == '"' || next == '\'') {
            read_quotes(&reader);
        } else {
            read_piece(&reader, false);
        }
    }
    end_command(&reader);
    buffer_free(&reader.word);
    VEC_FREE(reader.words);
    return reader.at + (*reader.at != '\0');
}

void old_shell_text_visit(OldShell shell, const char *text, OldShellVisitor *visit, void *context) {
    read_commands(shell, text, '\0', visit, context);
}
