#include "scenario/text/term.h"

#include <ctype.h>
#include <string.h>

typedef struct Cursor {
    Arena *arena;
    const char *at, *end;
} Cursor;

static const char *skip_spaces(const char *at, const char *end) {
    while (at < end && isspace((unsigned char)*at))
        at++;
    return at;
}

static bool take(Cursor *cursor, char wanted) {
    cursor->at = skip_spaces(cursor->at, cursor->end);
    bool is_there = cursor->at < cursor->end && *cursor->at == wanted;
    cursor->at += is_there;
    return is_there;
}

static const char *skip_word(const char *at, const char *end) {
    while (at < end && (isalnum((unsigned char)*at) || *at == '_'))
        at++;
    return at;
}

bool term_starts_call(const char *at, const char *end) {
    at = skip_spaces(at, end);
    const char *bracket = skip_word(at, end);
    return bracket > at && bracket < end && *bracket == '(';
}

/* NULL if the quote is not closed. A backslash that starts no escape stays. */
static const Value *read_quoted(Cursor *cursor) {
    static const char escapes[] = "nrt\\\"'", meanings[] = "\n\r\t\\\"'";
    char quote = *cursor->at++;
    Buffer text = {0};
    for (; cursor->at < cursor->end && *cursor->at != quote; cursor->at++) {
        const char *escape = *cursor->at == '\\' && cursor->at + 1 < cursor->end
                                 ? memchr(escapes, cursor->at[1], sizeof escapes - 1)
                                 : NULL;
        buffer_add(&text, escape ? &meanings[escape - escapes] : cursor->at, 1);
        cursor->at += escape != NULL;
    }
    const Value *value =
        take(cursor, quote) ? value_bytes(cursor->arena, buffer_text(&text), text.length) : NULL;
    buffer_free(&text);
    return value;
}

/* A number or a path. Digits that JSON would not take for a number, as in 007, are text. */
static bool read_bare(Cursor *cursor, Term *out) {
    const char *start = cursor->at;
    while (cursor->at < cursor->end && !strchr(",(){}$ \t\r\n", *cursor->at)) {
        if (*cursor->at != '"' && *cursor->at != '\'')
            cursor->at++;
        else if (cursor->at[-1] != '[' || !read_quoted(cursor))
            return false;
    }
    size_t length = (size_t)(cursor->at - start);
    *out = (Term){TERM_VARIABLE, .name = arena_text(cursor->arena, start, length)};
    bool is_number = value_kind_of_plain(out->name, length) == VALUE_NUMBER;
    if (is_number || strspn(out->name, "0123456789") == length) {
        out->kind = TERM_LITERAL;
        out->literal =
            value_scalar(cursor->arena, is_number ? VALUE_NUMBER : VALUE_TEXT, start, length);
    }
    return length > 0;
}

static bool read_term(Cursor *cursor, int depth, Term *out);

static bool read_call(Cursor *cursor, int depth, Term *out) {
    const char *name = cursor->at;
    const char *bracket = skip_word(name, cursor->end);
    cursor->at = bracket + 1;
    VEC(Term) arguments = {0};
    bool is_good = depth < TERM_MAX_DEPTH;
    while (is_good && !take(cursor, ')')) {
        Term argument = {0};
        is_good =
            (!arguments.count || take(cursor, ',')) && read_term(cursor, depth + 1, &argument);
        VEC_PUSH(arguments, argument);
    }
    *out = (Term){TERM_CALL, arena_text(cursor->arena, name, (size_t)(bracket - name)), NULL,
                  ARENA_KEEP(cursor->arena, arguments), arguments.count};
    VEC_FREE(arguments);
    return is_good;
}

static bool read_term(Cursor *cursor, int depth, Term *out) {
    cursor->at = skip_spaces(cursor->at, cursor->end);
    if (term_starts_call(cursor->at, cursor->end))
        return read_call(cursor, depth, out);
    if (cursor->at == cursor->end || (*cursor->at != '"' && *cursor->at != '\''))
        return read_bare(cursor, out);
    *out = (Term){TERM_LITERAL, .literal = read_quoted(cursor)};
    return out->literal != NULL;
}

const Term *term_read_call(Arena *arena, const char **at, const char *end) {
    Cursor cursor = {arena, *at, end};
    Term call;
    if (!term_starts_call(*at, end) || !read_term(&cursor, 0, &call))
        return NULL;
    *at = skip_spaces(cursor.at, end);
    return arena_copy(arena, &call, sizeof call);
}

void term_visit_variables(const Term *term, PathVisitor *visit, void *context) {
    if (term && term->kind == TERM_VARIABLE)
        visit(context, term->name);
    for (size_t i = 0; term && i < term->count; i++)
        term_visit_variables(&term->arguments[i], visit, context);
}
