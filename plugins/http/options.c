#include "options.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const insdog_value *unless_blank(const insdog_value *value) {
    int kind = insdog->kind(value);
    return kind == INSDOG_NULL || (kind == INSDOG_TEXT && !insdog->length(value)) ? NULL : value;
}

const insdog_value *option_given(const char *name) {
    return unless_blank(insdog->option(name));
}

bool option_flag(const char *name, bool *flag) {
    const insdog_value *value = option_given(name);
    if (!value)
        return true;
    /* Only what is no boolean gives the fallback both times. */
    *flag = insdog->boolean(value, false);
    return *flag || !insdog->boolean(value, true);
}

bool value_line(const insdog_value *value, const char *what, const char **line) {
    if (!unless_blank(value))
        return true;
    if (insdog->kind(value) >= INSDOG_LIST)
        return REFUSE("'%s' must be text", what);
    *line = insdog->text(value);
    return text_is_one_line(*line, insdog->length(value)) ||
           REFUSE("'%s' has a line break or another control character", what);
}

bool option_line(const char *name, const char **line) {
    return value_line(insdog->option(name), name, line);
}

bool option_mapping(const char *name, const insdog_value **mapping) {
    *mapping = option_given(name);
    return !*mapping || insdog->kind(*mapping) == INSDOG_MAP ||
           REFUSE("'%s' must be a mapping of names to values", name);
}

bool value_has_only(const insdog_value *mapping, const char *what, const char *const *keys) {
    for (size_t i = 0; i < insdog->length(mapping); i++) {
        const char *given = insdog->key(mapping, i);
        const char *const *key = keys;
        while (*key && strcmp(*key, given) != 0)
            key++;
        if (*key)
            continue;
        Text known = {0};
        for (key = keys; *key; key++)
            TEXT_ADD(&known, key == keys ? "" : ", ", *key);
        return REFUSE("unknown key '%s' in '%s', which takes: %s", given, what, known.data);
    }
    return true;
}

static bool add_field(const char *option, const char *name, const insdog_value *value,
                      Fields *fields) {
    if (insdog->kind(value) >= INSDOG_LIST)
        return REFUSE("'%s' in '%s' must be text, or a list of texts", name, option);
    bool is_null = insdog->kind(value) == INSDOG_NULL;
    fields_add(fields, name, is_null ? NULL : insdog->text(value));
    fields->items[fields->count - 1].length = is_null ? 0 : insdog->length(value);
    return true;
}

bool value_fields(const insdog_value *mapping, const char *name, Fields *fields) {
    for (size_t i = 0; i < insdog->length(mapping); i++) {
        const insdog_value *value = insdog->item(mapping, i);
        bool is_list = insdog->kind(value) == INSDOG_LIST;
        for (size_t nth = 0; nth < (is_list ? insdog->length(value) : 1); nth++)
            if (!add_field(name, insdog->key(mapping, i),
                           is_list ? insdog->item(value, nth) : value, fields))
                return false;
    }
    return true;
}

bool option_fields(const char *name, Fields *fields) {
    const insdog_value *mapping = NULL;
    return option_mapping(name, &mapping) && value_fields(mapping, name, fields);
}

bool value_headers(const insdog_value *mapping, Fields *headers) {
    if (!value_fields(mapping, "headers", headers))
        return false;
    for (size_t i = 0; i < headers->count; i++) {
        Field header = headers->items[i];
        if (!text_is_token(header.name))
            return REFUSE("%s is not a header's name, which has no line break, space or colon",
                          insdog->json(insdog->make_text(header.name)));
        if (!text_is_one_line(header.value, header.length))
            return REFUSE("the header '%s' has a line break or another control character",
                          header.name);
    }
    return true;
}

bool headers_add_basic_auth(Fields *headers, const char *user, const char *password) {
    if (strchr(user, ':'))
        return REFUSE("a user's name cannot have a ':' in basic authentication");
    Text pair = {0};
    Text value = {0};
    TEXT_ADD(&pair, user, ":", password ? password : "");
    TEXT_ADD(&value, "Basic ");
    text_add_base64(&value, pair.data, pair.length);
    fields_add(headers, "Authorization", value.data);
    return true;
}

void fields_encode(const Fields *fields, Text *encoded) {
    static const char unreserved[] = "-._~";
    for (size_t i = 0; i < fields->count; i++) {
        Field field = fields->items[i];
        if (!field.value)
            continue;
        TEXT_ADD(encoded, encoded->length ? "&" : "");
        text_add_escaped(encoded, field.name, strlen(field.name), unreserved);
        TEXT_ADD(encoded, "=");
        text_add_escaped(encoded, field.value, field.length, unreserved);
    }
}

bool option_check_file(const char *name, const char *path) {
    struct stat status;
    const char *problem = NULL;
    insdog->reads_file(path);
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        problem = strerror(errno);
    else if (!S_ISREG(status.st_mode))
        problem = "it is not a plain file";
    if (problem)
        insdog->error("cannot read '%s' for '%s': %s", path, name, problem);
    return !problem;
}
