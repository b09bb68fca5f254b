#include "placeholders.h"

#include <stdlib.h>
#include <string.h>

static bool read_blob(Parameter *parameter) {
    const insdog_value *hex = insdog->get(parameter->value, "blob");
    if (!hex || insdog->length(parameter->value) != 1)
        return true;
    Text *bytes = insdog->allocate(sizeof(Text));
    TEXT_ADD(bytes, "");
    const char *digits = insdog->text(hex);
    for (int byte = 0; (byte = text_hex_byte(digits)) >= 0; digits += 2)
        text_add_bytes(bytes, &(char){(char)byte}, 1);
    parameter->blob = bytes;
    if (*digits)
        insdog->error("%s: a blob is written as pairs of hexadecimal digits", parameter->name);
    return !*digits;
}

static bool read_parameters(Placeholders *self) {
    size_t count = insdog->length(self->params);
    self->parameters = insdog->allocate(count * sizeof(Parameter));
    for (size_t i = 0; i < count; i++) {
        const char *key = insdog->key(self->params, i);
        self->parameters[i] = (Parameter){.name = key ? insdog->format(":%s", key)
                                                      : insdog->format("parameter %zu", i + 1),
                                          .value = insdog->item(self->params, i)};
        if (!read_blob(&self->parameters[i]))
            return false;
    }
    return true;
}

static bool has_numbered(const Source *source, Dialect dialect) {
    Token token = token_before(source->text);
    while (token.kind != TOKEN_END && token.kind != TOKEN_NUMBERED)
        token = token_after(dialect, token);
    return token.kind == TOKEN_NUMBERED;
}

static const insdog_value *option_unless_null(const char *name) {
    return insdog->kind(insdog->option(name)) == INSDOG_NULL ? NULL : insdog->option(name);
}

bool placeholders_read(Placeholders *self, const Source *source, Dialect dialect) {
    *self = (Placeholders){.source = source,
                           .dialect = dialect,
                           .params = option_unless_null("params"),
                           .identifiers = option_unless_null("identifiers")};
    if (self->params && insdog->kind(self->params) < INSDOG_LIST) {
        insdog->error("'params' must be a list or a mapping");
        return false;
    }
    if (self->identifiers && insdog->kind(self->identifiers) != INSDOG_MAP) {
        insdog->error("'identifiers' must be a mapping, such as {table: users}");
        return false;
    }
    self->identifier_is_used = insdog->allocate(insdog->length(self->identifiers) * sizeof(bool));
    self->has_numbered = insdog->kind(self->params) == INSDOG_LIST && has_numbered(source, dialect);
    return read_parameters(self);
}

bool placeholders_is_parameter(const Placeholders *self, Token previous, Token token) {
    if (token.kind != TOKEN_QUESTION)
        return token.kind == TOKEN_NAMED || token.kind == TOKEN_NUMBERED;
    QuestionRole role = question_role(self->dialect, previous, token);
    if (role != QUESTION_IS_EITHER)
        return role == QUESTION_IS_PARAMETER;
    return insdog->kind(self->params) == INSDOG_LIST && insdog->length(self->params) &&
           !self->has_numbered;
}

/* The mapping's length if it lacks the key. */
static size_t index_of_key(const insdog_value *map, const char *key) {
    size_t index = 0;
    while (index < insdog->length(map) && strcmp(insdog->key(map, index), key) != 0)
        index++;
    return index;
}

/* Gives NULL, or why there is none. */
static const char *find_index(Placeholders *self, Token token, size_t *index) {
    size_t count = insdog->length(self->params);
    bool is_named = token.kind == TOKEN_NAMED;
    if (!count)
        return "the step has no 'params'";
    if (is_named != (insdog->kind(self->params) == INSDOG_MAP))
        return is_named ? "a name needs 'params' to be a mapping"
                        : "'params' is a mapping, which goes with :name";
    if (is_named) {
        *index = index_of_key(self->params, token_text(token) + 1);
        return *index < count ? NULL : "'params' has no such key";
    }
    if (token.kind == TOKEN_QUESTION && self->has_numbered)
        return "plain and numbered placeholders cannot be mixed";
    size_t number =
        token.kind == TOKEN_QUESTION ? ++self->questions : strtoull(token.start + 1, NULL, 10);
    *index = number - 1;
    if (!number)
        return "numbers start at 1";
    return number <= count ? NULL : insdog->format("'params' has only %zu", count);
}

Parameter *placeholders_find_parameter(Placeholders *self, Token token, int line) {
    size_t index = 0;
    const char *problem = find_index(self, token, &index);
    if (problem) {
        source_fail(self->source, line,
                    insdog->format("no value for '%s': %s", token_text(token), problem));
        return NULL;
    }
    self->parameters[index].is_used = true;
    return &self->parameters[index];
}

/* SQLite takes an unknown name in double quotes for a string, but never one in backticks. */
static bool write_name(Dialect dialect, const insdog_value *name, Text *out) {
    int kind = insdog->kind(name);
    if (kind == INSDOG_NULL || kind >= INSDOG_LIST || !insdog->length(name) ||
        strlen(insdog->text(name)) != insdog->length(name))
        return false;
    char quote = dialect == DIALECT_POSTGRES ? '"' : '`';
    text_add_quoted(out, insdog->text(name), quote, quote);
    return true;
}

static bool write_qualified_name(Dialect dialect, const insdog_value *name, Text *out) {
    if (insdog->kind(name) != INSDOG_LIST)
        return write_name(dialect, name, out);
    for (size_t i = 0; i < insdog->length(name); i++) {
        TEXT_ADD(out, i ? "." : "");
        if (!write_name(dialect, insdog->item(name, i), out))
            return false;
    }
    return insdog->length(name) > 0;
}

static bool would_join_name(char neighbour) {
    return is_word_character(neighbour) || neighbour == '"' || neighbour == '`';
}

bool placeholders_write_identifier(Placeholders *self, Token token, int line, Text *out) {
    const char *key = token.start + strspn(token.start, "{ ");
    size_t index = index_of_key(self->identifiers, text_copy(key, strcspn(key, "} ")));
    const char *problem = NULL;
    if (index == insdog->length(self->identifiers))
        problem = "is not in 'identifiers'";
    else if ((out->length && would_join_name(out->data[out->length - 1])) ||
             would_join_name(*token.end))
        problem = "cannot be a part of a name; build the whole name in 'identifiers'";
    else if (!write_qualified_name(self->dialect, insdog->item(self->identifiers, index), out))
        problem = "must be a name that is not empty and has no NUL, or a list of such names";
    if (problem)
        return source_fail(self->source, line, insdog->format("%s %s", token_text(token), problem));
    self->identifier_is_used[index] = true;
    return true;
}

static bool fail_as_unused(const char *name) {
    insdog->error("%s is given but not used (placeholders do not count in strings and comments)",
                  name);
    return false;
}

bool placeholders_check_all_used(const Placeholders *self) {
    for (size_t i = 0; i < insdog->length(self->params); i++)
        if (!self->parameters[i].is_used)
            return fail_as_unused(self->parameters[i].name);
    for (size_t i = 0; i < insdog->length(self->identifiers); i++)
        if (!self->identifier_is_used[i])
            return fail_as_unused(insdog->format("{%s}", insdog->key(self->identifiers, i)));
    return true;
}
