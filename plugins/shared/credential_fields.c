#include "credential_fields.h"

#include "credential_names.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 100 };

#define BLANKS " \t\r\n"

static bool is_credential(const char *start, const char *end) {
    char name[LONGEST_NAME + 1];
    size_t length = 0;
    for (; start < end; start++) {
        name[length++] = *start;
        if (*start == '%' && end - start > 2) /* user%5Bpass%5D has the word "pass" */
            start += 2;
    }
    name[length] = '\0';
    return name_looks_like_credential(name) || strcasecmp(name, "bearer") == 0;
}

/* From within a string to its closing quote, or to the end of the line. */
static const char *string_end(const char *at) {
    for (; *at && *at != '"' && *at != '\n'; at++)
        at += *at == '\\' && at[1];
    return at;
}

static const char *structure_end(const char *at) {
    size_t depth = 0;
    do {
        if (*at == '"')
            at = string_end(at + 1);
        else if (*at == '{' || *at == '[')
            depth++;
        else if (*at == '}' || *at == ']')
            depth--;
        at += *at != '\0';
    } while (*at && depth);
    return at;
}

/* `true`, `false` and `null` give nothing away. */
static const char *json_value(const char *text, const char *colon, size_t *length) {
    const char *end = colon;
    while (end > text && strchr(BLANKS, end[-1]))
        end--;
    if (end == text || *--end != '"')
        return NULL;
    const char *name = end;
    while (name > text && name[-1] != '"' && end - name < LONGEST_NAME)
        name--;
    if (!is_credential(name, end))
        return NULL;
    const char *value = colon + 1 + strspn(colon + 1, BLANKS);
    if (*value == '"') {
        value++;
        *length = (size_t)(string_end(value) - value);
    } else if (*value == '\\' && value[1] == '"') { /* JSON within a JSON string */
        value += 2;
        const char *last = string_end(value);
        const char *quote = memmem(value, (size_t)(last - value), "\\\"", 2);
        *length = (size_t)((quote ? quote : last) - value);
    } else if (*value == '{' || *value == '[') {
        *length = (size_t)(structure_end(value) - value);
    } else {
        *length = strspn(value, "-+.eE0123456789");
    }
    return value;
}

static const char *form_value(const char *text, const char *equals, size_t *length) {
    const char *name = equals;
    while (name > text && equals - name < LONGEST_NAME &&
           (isalnum((unsigned char)name[-1]) || strchr("_-.%[]", name[-1])))
        name--;
    if (!is_credential(name, equals))
        return NULL;
    *length = strcspn(equals + 1, "&#;\"<>" BLANKS);
    return equals + 1;
}

const char *credential_field_find(const char *text, const char *from, size_t *length) {
    for (const char *at = from; (at = strpbrk(at, ":=")); at++) {
        const char *value = (*at == ':' ? json_value : form_value)(text, at, length);
        if (value && *length)
            return value;
    }
    return NULL;
}
