#include "step/xpath/expression.h"

#include "base/text.h"
#include "scenario/text/reference.h"

#include <ctype.h>
#include <string.h>

static const char spaces[] = " \t\r\n";

/* Passes one character, or all of a ${...}. */
static const char *pass_unit(Arena *arena, const char *at) {
    Reference reference;
    if (text_starts_with(at, "$${"))
        return at + strlen("$${");
    if (text_starts_with(at, "${") && reference_parse(arena, at, at + strlen(at), &reference))
        return reference.close + 1;
    return at + 1;
}

/* Gives what is between the path's quotes, or NULL. */
static const char *unwrap(Arena *arena, const char *path, Expression *expression) {
    const char *at = path + strlen("xpath[");
    if (!text_starts_with(path, "xpath[\"") && !text_starts_with(path, "xpath['"))
        return NULL;
    char quote = *at++;
    Buffer inside = {0};
    for (const char *next = NULL; *at && *at != quote; at = next) {
        at += *at == '\\' && (at[1] == quote || at[1] == '\\');
        next = pass_unit(arena, at);
        buffer_add(&inside, at, (size_t)(next - at));
    }
    const char *text = buffer_finish(&inside, arena);
    if (!*at || at[1] != ']')
        return NULL;
    at += 2;
    if (!*at)
        return text;
    expression->has_index =
        *at == '[' && text_ends_with(at, "]") &&
        value_to_integer(value_bytes(arena, at + 1, strlen(at) - 2), &expression->index);
    return expression->has_index ? text : NULL;
}

/* Passes a quoted text, a ${...} or one character. NULL if a quote is not closed. */
static const char *pass_piece(Arena *arena, const char *at) {
    if (*at != '\'' && *at != '"')
        return pass_unit(arena, at);
    const char *end = at + 1;
    while (*end && *end != *at)
        end = pass_unit(arena, end);
    return *end ? end + 1 : NULL;
}

static bool bind_variables(Arena *arena, const char *at, const Scope *scope, Expression *expression,
                           Fault *fault) {
    Buffer out = {0};
    char last = 0;
    bool is_bound = true;
    for (const char *end = NULL; is_bound && *at; at = end) {
        end = pass_piece(arena, at);
        if (!end) {
            is_bound = fault_set(fault, arena, NULL, "a quote in the XPath is not closed");
            break;
        }
        size_t length = (size_t)(end - at);
        bool has_variable = memmem(at, length, "${", 2) != NULL;
        if (has_variable && !scope) {
            buffer_add_text(&out, " $v ");
        } else if (has_variable) {
            const Value *value =
                *at == '$' ? template_expand(arena, value_bytes(arena, at, length), scope, fault)
                           : template_expand_text(arena, value_bytes(arena, at + 1, length - 2),
                                                  scope, fault);
            is_bound =
                value && (value_is_scalar(value) && strlen(value->text) == value->length
                              ? true
                              : fault_set(fault, arena, NULL,
                                          "a variable in an XPath must be text or a number"));
            /* Captured numbers are text, and a text alone in a predicate would select all. */
            bool is_position = last == '[' && end[strspn(end, spaces)] == ']';
            buffer_format(&out, is_position ? " number($v%zu) " : " $v%zu ",
                          expression->variables.count);
            VEC_PUSH(expression->variables,
                     is_bound && *at != '$' ? value_text(arena, value->text) : value);
        } else {
            buffer_add(&out, at, length);
        }
        if (!strchr(spaces, *at))
            last = *at;
    }
    expression->text = buffer_finish(&out, arena);
    return is_bound;
}

bool expression_read(Arena *arena, const Value *written, const Scope *scope, Expression *expression,
                     Fault *fault) {
    const char *text = unwrap(arena, written->text, expression);
    if (!text)
        return fault_set(fault, arena, written,
                         "'%s' is not a path such as xpath[\"//h1\"] or xpath[\"//h1\"][0]",
                         written->text);
    if (bind_variables(arena, text, scope, expression, fault))
        return true;
    fault->at = written;
    return false;
}

static bool starts_name(char character) {
    return isalpha((unsigned char)character) || character == '_' || (unsigned char)character > 0x7F;
}

static const char *pass_name(const char *at) {
    while (starts_name(*at) || isdigit((unsigned char)*at) || *at == '-' || *at == '.')
        at++;
    return at;
}

/* A name with its prefix, a quoted text, `::` or one character. */
static const char *pass_token(const char *at) {
    if (starts_name(*at)) {
        at = pass_name(at);
        if (at[0] != ':' || at[1] == ':')
            return at;
        return at[1] == '*' ? at + 2 : pass_name(at + 1);
    }
    const char *close = *at == '\'' || *at == '"' ? strchr(at + 1, *at) : NULL;
    return close ? close + 1 : at + (text_starts_with(at, "::") ? 2 : 1);
}

NameVec expression_names(Arena *arena, const char *text) {
    NameVec names = {0};
    bool follows_operand = false; /* then a name or a `*` is an operator */
    bool is_of_node = true;       /* and not of a variable or a namespace */
    NameKind kind = NAME_ELEMENT;
    int depth = 0;
    for (const char *at = text, *end = NULL; *at; at = end) {
        end = pass_token(at);
        if (strchr(spaces, *at))
            continue;
        depth += (*at == '[') - (*at == ']');
        const char *next = end + strspn(end, spaces);
        bool is_name = starts_name(*at) && !follows_operand;
        bool is_axis = is_name && text_starts_with(next, "::");
        if (is_name && is_of_node && !is_axis && end[-1] != '*')
            VEC_PUSH(names, (Name){.text = arena_text(arena, at, (size_t)(end - at)),
                                   .offset = (size_t)(at - text),
                                   .depth = depth,
                                   .kind = *next == '(' ? NAME_FUNCTION : kind});
        follows_operand = starts_name(*at) || *at == '*' ? !follows_operand
                                                         : strchr(")]'\".0123456789", *at) != NULL;
        if (*at == ':')
            continue;
        is_of_node = *at != '$' && !(is_axis && text_starts_with(at, "namespace"));
        kind = *at == '@' || (is_axis && text_starts_with(at, "attribute")) ? NAME_ATTRIBUTE
                                                                            : NAME_ELEMENT;
    }
    return names;
}
