#include "scenario/text/shell_text.h"

#include "base/text.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

enum { DEEPEST_SHELL = 16, LONGEST_WORD = 128 * 1024 };

/* What the next word is, if a redirection has announced it. */
typedef enum { NEXT_IS_WORD, NEXT_IS_DELIMITER, NEXT_IS_IGNORED } NextWord;

typedef struct Lexer {
    Shell shell;
    const char *at;
    ShellVisitor *visit;
    void *context;
    Buffer text;
    ShellWord word; /* less its text */
    bool has_word;  /* perhaps an empty one */
    NextWord next;
    VEC(ShellWord) words;
    const char *start;     /* of the command; NULL while it has no word */
    const char *delimiter; /* of a here-document that starts on the next line */
} Lexer;

size_t shell_name_length(const char *text) {
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || text[length] == '_' ||
           (length && isdigit((unsigned char)text[length])))
        length++;
    return length;
}

static const ShellVariable *find_assigned(const Shell *shell, const char *name) {
    const ShellVariable *variable = shell->variables;
    while (variable && !text_equal(variable->name, name))
        variable = variable->older;
    return variable;
}

const char *shell_variable(const Shell *shell, const char *name) {
    const ShellVariable *assigned = find_assigned(shell, name);
    if (assigned || text_equal(name, "PWD"))
        return assigned ? assigned->value : shell->folder;
    size_t length = strlen(name);
    for (const char *const *entry = shell->environment; entry && *entry; entry++)
        if (text_starts_with(*entry, name) && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

void shell_set_variable(Shell *shell, const char *name, const char *value, bool is_glob) {
    ShellVariable variable = {shell->variables, name, value, is_glob};
    shell->variables = arena_copy(shell->arena, &variable, sizeof variable);
}

static void add_character(Lexer *lexer, char character, bool is_quoted) {
    if (lexer->text.length < LONGEST_WORD)
        buffer_add_char(&lexer->text, character);
    lexer->word.is_glob |= !is_quoted && strchr("*?[{", character);
    lexer->has_word = true;
}

/* A lone bracket or brace is a command or a keyword. */
static void end_word(Lexer *lexer) {
    if (!lexer->has_word)
        return;
    ShellWord word = lexer->word;
    word.text = buffer_finish(&lexer->text, lexer->shell.arena);
    word.is_glob &= !text_lists_word("[ [[ { {}", word.text);
    if (lexer->next == NEXT_IS_WORD)
        VEC_PUSH(lexer->words, word);
    else if (lexer->next == NEXT_IS_DELIMITER)
        lexer->delimiter = word.text;
    lexer->has_word = false;
    lexer->word = (ShellWord){0};
    lexer->next = NEXT_IS_WORD;
}

/* The lexer stands after the separator. */
static void end_command(Lexer *lexer, const char *separator) {
    ShellCommand command = {lexer->words.items, lexer->words.count,
                            lexer->start ? lexer->start : separator, separator, lexer->at};
    lexer->visit(lexer->context, &lexer->shell, &command);
    lexer->words.count = 0;
    lexer->start = NULL;
    lexer->word = (ShellWord){0};
    lexer->next = NEXT_IS_WORD;
}

/* Also notes whether the variable stands for several words. */
static const char *look_up(Lexer *lexer, const char *name, size_t length) {
    name = arena_text(lexer->shell.arena, name, length);
    const ShellVariable *assigned = find_assigned(&lexer->shell, name);
    lexer->word.is_glob |= assigned && assigned->is_glob;
    return shell_variable(&lexer->shell, name);
}

static const char *read_commands(Shell shell, const char *text, char closer, ShellVisitor *visit,
                                 void *context);

static void read_subshell(Lexer *lexer, char closer) {
    lexer->at = read_commands(lexer->shell, lexer->at, closer, lexer->visit, lexer->context);
}

/* Outside quotes and assignments, a variable's value is split at spaces. */
static void add_value(Lexer *lexer, const char *value, bool is_quoted) {
    const char *word = buffer_text(&lexer->text);
    bool is_whole = is_quoted || word[shell_name_length(word)] == '=';
    for (const char *at = value; *at; at++)
        if (!is_whole && isspace((unsigned char)*at))
            end_word(lexer);
        else
            add_character(lexer, *at, is_quoted);
}

/* `operation` is `%`, `%%`, `#` or `##` and a pattern. NULL if the pattern needs expanding. */
static const char *trim_value(Arena *arena, const char *value, const char *operation) {
    enum { LONGEST_TRIMMED = 1024 };
    bool is_suffix = *operation == '%';
    bool is_greedy = operation[1] == *operation;
    const char *pattern = operation + 1 + is_greedy;
    size_t length = strlen(value);
    if (length > LONGEST_TRIMMED || strpbrk(pattern, "$`\"'"))
        return NULL;
    for (size_t i = 0; i <= length; i++) {
        size_t split = is_suffix == is_greedy ? i : length - i;
        const char *head = arena_text(arena, value, split);
        if (fnmatch(pattern, is_suffix ? value + split : head, 0) == 0)
            return is_suffix ? head : value + split;
    }
    return value;
}

/* Reads what follows `${`. Of the operators, those that trim or give a default are followed. */
static const char *read_braces(Lexer *lexer) {
    Arena *arena = lexer->shell.arena;
    size_t length = shell_name_length(lexer->at);
    const char *value = look_up(lexer, lexer->at, length);
    const char *rest = lexer->at + length;
    const char *end = rest + strcspn(rest, "}");
    lexer->at = end + (*end != '\0');
    if (rest == end)
        return value;
    if (value && !lexer->word.is_glob && (*rest == '%' || *rest == '#'))
        return trim_value(arena, value, arena_text(arena, rest, (size_t)(end - rest)));
    bool wants_text = *rest == ':';
    rest += wants_text;
    if (*rest != '-' && *rest != '=' && *rest != '?')
        return NULL;
    return value && (*value || !wants_text) ? value
                                            : arena_text(arena, rest + 1, (size_t)(end - rest - 1));
}

/* Reads what follows a `$`. NULL if its value is not known. */
static const char *read_dollar(Lexer *lexer) {
    const char *start = lexer->at;
    size_t length = shell_name_length(start);
    if (length) {
        lexer->at += length;
        return look_up(lexer, start, length);
    }
    if (!*start || !strchr("({#$?!@*0123456789", *start))
        return "$";
    lexer->at++;
    if (*start == '{')
        return read_braces(lexer);
    if (*start == '(')
        read_subshell(lexer, ')');
    return text_starts_with(start, "(pwd)") ? shell_variable(&lexer->shell, "PWD") : NULL;
}

/* Reads one character of a word, or the escape or expansion that starts with it. */
static void read_piece(Lexer *lexer, bool is_quoted) {
    const char *start = lexer->at++;
    if (*start == '$') {
        const char *value = read_dollar(lexer);
        add_value(lexer, value ? value : UNKNOWN_TEXT, is_quoted);
    } else if (*start == '`') {
        read_subshell(lexer, '`');
        add_value(lexer, UNKNOWN_TEXT, true);
    } else if (*start == '\\' && start[1] && (!is_quoted || strchr("$`\"\\\n", start[1]))) {
        if (*lexer->at++ != '\n')
            add_character(lexer, start[1], true);
    } else {
        add_character(lexer, *start, is_quoted);
    }
}

static void read_quotes(Lexer *lexer) {
    char quote = *lexer->at++;
    lexer->has_word = true;
    while (*lexer->at && *lexer->at != quote)
        if (quote == '"')
            read_piece(lexer, true);
        else
            add_character(lexer, *lexer->at++, true);
    lexer->at += *lexer->at != '\0';
}

static void read_redirection(Lexer *lexer) {
    if (lexer->text.length == 1 && isdigit((unsigned char)lexer->text.data[0])) {
        buffer_set_length(&lexer->text, 0);
        lexer->has_word = false;
    }
    end_word(lexer);
    const char *sign = lexer->at;
    size_t length = strspn(sign, "<>&|");
    lexer->at += length;
    lexer->word.role = *sign == '<' ? WORD_INPUT : WORD_OUTPUT;
    if (length == 2 && text_starts_with(sign, "<<")) {
        lexer->next = NEXT_IS_DELIMITER;
        lexer->at += *lexer->at == '-';
    } else if (length > 1 && ((*sign == '<' && sign[1] != '>') || sign[length - 1] == '&')) {
        lexer->next = NEXT_IS_IGNORED;
    }
}

static void skip_here_document(Lexer *lexer) {
    while (lexer->delimiter && *lexer->at) {
        const char *line = lexer->at + strspn(lexer->at, "\t");
        size_t length = strcspn(line, "\n");
        lexer->at = line + length + (line[length] != '\0');
        if (length == strlen(lexer->delimiter) && text_starts_with(line, lexer->delimiter))
            lexer->delimiter = NULL;
    }
}

static void read_separator(Lexer *lexer) {
    const char *sign = lexer->at++;
    end_word(lexer);
    if (*sign == '\n')
        skip_here_document(lexer);
    else if (strchr("&|", *sign) && sign[1] == *sign)
        lexer->at++;
    end_command(lexer, sign);
    if (*sign == '(')
        read_subshell(lexer, ')');
}

/* Returns the text after `closer`. */
static const char *read_commands(Shell shell, const char *text, char closer, ShellVisitor *visit,
                                 void *context) {
    Lexer lexer = {.shell = shell, .at = text, .visit = visit, .context = context};
    if (++lexer.shell.depth > DEEPEST_SHELL)
        return text + strlen(text);
    while (*lexer.at && *lexer.at != closer) {
        char next = *lexer.at;
        if (!lexer.start && !strchr(" \t#", next))
            lexer.start = lexer.at;
        if (next == ' ' || next == '\t') {
            end_word(&lexer);
            lexer.at++;
        } else if (next == '#' && !lexer.has_word) {
            lexer.at += strcspn(lexer.at, "\n");
        } else if (next == '<' || next == '>') {
            read_redirection(&lexer);
        } else if (strchr(";&|()\n", next)) {
            read_separator(&lexer);
        } else if (next == '"' || next == '\'') {
            read_quotes(&lexer);
        } else {
            read_piece(&lexer, false);
        }
    }
    end_word(&lexer);
    end_command(&lexer, lexer.at);
    buffer_free(&lexer.text);
    VEC_FREE(lexer.words);
    return lexer.at + (*lexer.at != '\0');
}

void shell_text_visit(Shell shell, const char *text, ShellVisitor *visit, void *context) {
    read_commands(shell, text, '\0', visit, context);
}
