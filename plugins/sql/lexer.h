/* Cuts SQL into just enough tokens to find placeholders and the ends of statements. No
 * library offers that before a statement runs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum { DIALECT_SQLITE, DIALECT_POSTGRES, DIALECT_MARIADB } Dialect;

typedef enum {
    TOKEN_END,
    TOKEN_UNCLOSED, /* a string, quoted name or comment that runs to the end */
    TOKEN_SPACE,    /* comments too */
    TOKEN_WORD,     /* numbers too */
    TOKEN_STRING,
    TOKEN_QUOTED_NAME,
    TOKEN_SIGN,
    TOKEN_QUESTION,  /* ? */
    TOKEN_NUMBERED,  /* ?1, $1 */
    TOKEN_NAMED,     /* :name */
    TOKEN_IDENTIFIER /* {name}, {{name}} */
} TokenKind;

typedef struct Token {
    TokenKind kind;
    const char *start, *end;
} Token;

/* The place before a text's first token. */
Token token_before(const char *text);
Token token_after(Dialect dialect, Token previous);
Token token_after_space(Dialect dialect, Token previous);
/* Whether it is that keyword, in any letter case, or that sign. */
bool token_is(Token token, const char *spelling);
const char *token_text(Token token);
bool is_word_character(char character);

/* PostgreSQL has operators that are, or start with, a question mark. */
typedef enum { QUESTION_IS_PARAMETER, QUESTION_IS_OPERATOR, QUESTION_IS_EITHER } QuestionRole;

/* `previous` is the last token before it that is no space. */
QuestionRole question_role(Dialect dialect, Token previous, Token question);
