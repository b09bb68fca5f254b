#include "arguments.h"

#include "connection.h"
#include "inference.h"
#include "types.h"

#include <stdlib.h>
#include <string.h>

static bool holds_nul(const insdog_value *value) {
    return insdog->kind(value) == INSDOG_TEXT &&
           strlen(insdog->text(value)) != insdog->length(value);
}

/* False if an item holds a NUL. */
static bool write_array(Text *out, const insdog_value *list) {
    bool is_whole = true;
    TEXT_ADD(out, "{");
    for (size_t i = 0; i < insdog->length(list); i++) {
        const insdog_value *item = insdog->item(list, i);
        TEXT_ADD(out, i ? "," : "");
        if (insdog->kind(item) == INSDOG_LIST)
            is_whole &= write_array(out, item);
        else if (insdog->kind(item) == INSDOG_NULL)
            TEXT_ADD(out, "NULL");
        else
            text_add_quoted(out, insdog->text(item), '"', '\\');
        is_whole &= !holds_nul(item);
    }
    TEXT_ADD(out, "}");
    return is_whole;
}

/* Whether the parameter of that index stands in `$1::type` or `CAST($1 AS type)`. */
static bool is_cast(const Statement *statement, int index) {
    Token previous = token_before(statement->sql);
    for (Token token; (token = token_after_space(DIALECT_POSTGRES, previous)).kind != TOKEN_END;
         previous = token) {
        if (*token.start != '$' || strtol(token.start + 1, NULL, 10) != index + 1L)
            continue;
        Token next = token_after_space(DIALECT_POSTGRES, token);
        if (text_starts_with(next.start, "::") || (token_is(previous, "(") && token_is(next, "AS")))
            return true;
    }
    return false;
}

/* Text that is written as a JSON object, array or string is that JSON. Text such as 123 may have
 * been read from a JSON string, so only a cast makes it a number, a boolean or null. */
static bool spells_json(const char *text, const Statement *statement, int index) {
    text += strspn(text, " \t\r\n");
    size_t length = strlen(text);
    while (length && strchr(" \t\r\n", text[length - 1]))
        length--;
    if (*text == '{' || *text == '[')
        return text_starts_with(text, "{\"") || text[length - 1] == (*text == '{' ? '}' : ']');
    return insdog->parse_json(text, length) && (*text == '"' || is_cast(statement, index));
}

/* The value is not shown, so that a loop over many values warns once. */
static void warn_of_string(const Statement *statement, const Parameter *parameter, Oid type) {
    const char *name = type == TYPE_JSON ? "json" : "jsonb";
    const char *placeholder = *parameter->name == ':' ? parameter->name : "?";
    statement_warn(
        statement,
        insdog->format("%s is text that spells a number, a boolean or null, but is bound "
                       "as a JSON string; write %s::%s for what it spells, or "
                       "to_%s(%s::text) for the string",
                       parameter->name, placeholder, name, name, placeholder));
}

static void set_bytes(Arguments *arguments, int index, const char *bytes, size_t length) {
    arguments->values[index] = bytes;
    arguments->lengths[index] = (int)length;
    arguments->is_binary[index] = true;
}

/* Gives NULL, or what is wrong with the parameter. */
static const char *set(Arguments *arguments, int index, PGconn *connection,
                       const Statement *statement) {
    const Parameter *parameter = statement->parameters[index];
    const insdog_value *value = parameter->value;
    int kind = insdog->kind(value);
    Oid type = arguments->types[index];
    bool is_whole = true;
    if (parameter->blob) {
        if (type != TYPE_BYTEA && type != TYPE_OPEN)
            return "is a blob, but its place does not take a bytea";
        set_bytes(arguments, index, parameter->blob->data, parameter->blob->length);
    } else if (kind == INSDOG_TEXT && type == TYPE_BYTEA) { /* so that \ is no escape */
        set_bytes(arguments, index, insdog->text(value), insdog->length(value));
    } else if (kind == INSDOG_TEXT && (type == TYPE_JSON || type == TYPE_JSONB) &&
               !spells_json(insdog->text(value), statement, index)) {
        arguments->values[index] = insdog->json(value);
        if (insdog->parse_json(insdog->text(value), insdog->length(value)))
            warn_of_string(statement, parameter, type);
    } else if (kind == INSDOG_LIST && type_is_array(connection, type)) {
        Text array = {0};
        is_whole = write_array(&array, value);
        arguments->values[index] = array.data;
    } else if (kind != INSDOG_NULL) {
        is_whole = !holds_nul(value);
        arguments->values[index] = insdog->text(value);
    }
    const char *text = arguments->is_binary[index] ? NULL : arguments->values[index];
    if (text && !connection_keeps_text(connection, text))
        return NEEDS_UTF8;
    return is_whole ? NULL : "holds a NUL byte, which PostgreSQL's text cannot";
}

bool arguments_make(Arguments *arguments, PGconn *connection, const Statement *statement) {
    size_t count = (size_t)statement->parameter_count;
    *arguments = (Arguments){.types = infer_types(connection, statement),
                             .values = insdog->allocate(count * sizeof(char *)),
                             .lengths = insdog->allocate(count * sizeof(int)),
                             .is_binary = insdog->allocate(count * sizeof(int))};
    for (int i = 0; i < statement->parameter_count; i++) {
        const Parameter *parameter = statement->parameters[i];
        const char *problem = set(arguments, i, connection, statement);
        if (problem)
            return statement_fail(statement, 0, insdog->format("%s %s", parameter->name, problem));
    }
    return true;
}
