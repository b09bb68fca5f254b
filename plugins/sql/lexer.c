#include "lexer.h"

#include "text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t\r\n\f\v"
#define DIGITS "0123456789"

static bool is_letter(char character) {
    return isalpha((unsigned char)character) || character == '_' || (character & 0x80);
}

static bool is_digit(char character) {
    return isdigit((unsigned char)character);
}

bool is_word_character(char character) {
    return is_letter(character) || is_digit(character) || character == '$';
}

/* Each skip_ function gives the end of what starts at `at`, or NULL if that has none. */

static const char *skip_word(const char *at) {
    while (is_word_character(*at))
        at++;
    return at;
}

static const char *skip_quoted(const char *at, bool has_backslash_escapes) {
    char quote = *at++;
    for (; *at; at++) {
        if ((*at == quote && at[1] == quote) || (has_backslash_escapes && *at == '\\' && at[1]))
            at++;
        else if (*at == quote)
            return at + 1;
    }
    return NULL;
}

static const char *skip_past(const char *at, const char *ending, size_t length) {
    for (; (at = strchr(at, *ending)); at++)
        if (strncmp(at, ending, length) == 0)
            return at + length;
    return NULL;
}

static const char *skip_nested_comment(const char *at) {
    for (int depth = 0; *at;) {
        int change = text_starts_with(at, "/*") - text_starts_with(at, "*/");
        at += change ? 2 : 1;
        if (!(depth += change))
            return at;
    }
    return NULL;
}

/* $$ or $tag$ */
static const char *skip_dollar_tag(const char *at) {
    if (*at++ != '$' || is_digit(*at))
        return NULL;
    while (is_letter(*at) || is_digit(*at))
        at++;
    return *at == '$' ? at + 1 : NULL;
}

static const char *skip_identifier(const char *at) {
    size_t braces = strspn(at, "{");
    if (braces != 1 && braces != 2)
        return NULL;
    const char *name = at + braces + strspn(at + braces, " ");
    const char *end = skip_word(name);
    const char *closing = end + strspn(end, " ");
    return end > name && strspn(closing, "}") >= braces ? closing + braces : NULL;
}

static Token make(TokenKind kind, const char *start, const char *end) {
    return end ? (Token){kind, start, end} : (Token){TOKEN_UNCLOSED, start, strchr(start, '\0')};
}

static bool ends_operand(Token token) {
    return token.kind == TOKEN_SIGN ? token_is(token, ")") || token_is(token, "]")
                                    : token.kind > TOKEN_SPACE;
}

/* These three give a TOKEN_END where their dialect has nothing of its own. */

static Token sqlite_token(const char *at) {
    if (text_starts_with(at, "/*"))
        return make(TOKEN_SPACE, at, skip_past(at + 2, "*/", 2));
    if (*at == '`')
        return make(TOKEN_QUOTED_NAME, at, skip_quoted(at, false));
    if (*at == '[')
        return make(TOKEN_QUOTED_NAME, at, skip_past(at, "]", 1));
    /* SQLite would bind NULL to any of these that we overlooked. */
    if (strchr(":@$#", *at) && is_word_character(at[1]))
        return make(TOKEN_NAMED, at, skip_word(at + 1));
    return (Token){0};
}

static Token postgres_token(const char *at, Token previous) {
    const char *body = skip_dollar_tag(at);
    if (body)
        return make(TOKEN_STRING, at, skip_past(body, at, (size_t)(body - at)));
    if (text_starts_with(at, "/*"))
        return make(TOKEN_SPACE, at, skip_nested_comment(at));
    if ((*at == 'E' || *at == 'e') && at[1] == '\'')
        return make(TOKEN_STRING, at, skip_quoted(at + 1, true));
    if (text_starts_with(at, "::") || text_starts_with(at, "<@") || text_starts_with(at, "@@") ||
        text_starts_with(at, "@?"))
        return make(TOKEN_SIGN, at, at + 2);
    /* Right after an operand, it is the colon of a slice: list[low:high]. */
    if (*at == ':' && is_letter(at[1]) && !ends_operand(previous))
        return make(TOKEN_NAMED, at, skip_word(at + 1));
    return (Token){0};
}

/* The server runs what is in a comment that starts with ! or M!, so that is read as SQL. The one
 * that asks for version 999999 is a dump's note to the client. */
static bool is_executable_comment(const char *at) {
    at += strlen("/*") + (at[2] == 'M');
    return *at == '!' && !text_starts_with(at, "!999999");
}

static Token mariadb_token(const char *at, Token previous) {
    if (*at == '#' || (text_starts_with(at, "--") && strchr(SPACES, at[2])))
        return make(TOKEN_SPACE, at, at + strcspn(at, "\n"));
    if (*at == '-')
        return make(TOKEN_SIGN, at, at + 1);
    if (text_starts_with(at, "/*") && !is_executable_comment(at))
        return make(TOKEN_SPACE, at, skip_past(at + 2, "*/", 2));
    if (*at == '\'' || *at == '"')
        return make(TOKEN_STRING, at, skip_quoted(at, true));
    if (*at == '`')
        return make(TOKEN_QUOTED_NAME, at, skip_quoted(at, false));
    /* Right after a word, it is the colon of a label: again:LOOP. */
    if (*at == ':' && is_letter(at[1]) && !ends_operand(previous))
        return make(TOKEN_NAMED, at, skip_word(at + 1));
    return (Token){0};
}

Token token_before(const char *text) {
    return (Token){TOKEN_SPACE, text, text};
}

Token token_after(Dialect dialect, Token previous) {
    const char *at = previous.end;
    if (!*at)
        return make(TOKEN_END, at, at);
    if (strchr(SPACES, *at))
        return make(TOKEN_SPACE, at, at + strspn(at, SPACES));
    if ((*at == '?' || *at == '$') && is_digit(at[1]))
        return make(TOKEN_NUMBERED, at, at + 1 + strspn(at + 1, DIGITS));
    Token own = dialect == DIALECT_SQLITE     ? sqlite_token(at)
                : dialect == DIALECT_POSTGRES ? postgres_token(at, previous)
                                              : mariadb_token(at, previous);
    if (own.kind != TOKEN_END)
        return own;
    if (text_starts_with(at, "--"))
        return make(TOKEN_SPACE, at, at + strcspn(at, dialect == DIALECT_SQLITE ? "\n" : "\r\n"));
    if (*at == '\'' || *at == '"')
        return make(*at == '"' ? TOKEN_QUOTED_NAME : TOKEN_STRING, at, skip_quoted(at, false));
    if (is_letter(*at) || is_digit(*at))
        return make(TOKEN_WORD, at, skip_word(at));
    if (skip_identifier(at))
        return make(TOKEN_IDENTIFIER, at, skip_identifier(at));
    return make(*at == '?' ? TOKEN_QUESTION : TOKEN_SIGN, at, at + 1);
}

Token token_after_space(Dialect dialect, Token previous) {
    Token token = token_after(dialect, previous);
    while (token.kind == TOKEN_SPACE)
        token = token_after(dialect, token);
    return token;
}

bool token_is(Token token, const char *spelling) {
    size_t length = strlen(spelling);
    return token.start && (size_t)(token.end - token.start) == length &&
           strncasecmp(token.start, spelling, length) == 0;
}

const char *token_text(Token token) {
    return text_copy(token.start, (size_t)(token.end - token.start));
}

QuestionRole question_role(Dialect dialect, Token previous, Token question) {
    if (dialect != DIALECT_POSTGRES)
        return QUESTION_IS_PARAMETER;
    const char *rest = question.end;
    if (*rest == '-' || text_starts_with(rest, "||")) /* geometry's ?-, ?-| and ?|| */
        return QUESTION_IS_EITHER;
    if (*rest == '|' || *rest == '&' || *rest == '#')
        return QUESTION_IS_OPERATOR;
    Token next = token_after_space(dialect, question);
    if (!ends_operand(previous) || next.kind == TOKEN_END ||
        (next.kind == TOKEN_SIGN && !token_is(next, "(")))
        return QUESTION_IS_PARAMETER;
    /* `tags ? tag` looks like `LIMIT ? OFFSET`. */
    if (next.kind == TOKEN_WORD || next.kind == TOKEN_QUOTED_NAME || next.kind == TOKEN_IDENTIFIER)
        return QUESTION_IS_EITHER;
    return QUESTION_IS_OPERATOR;
}
