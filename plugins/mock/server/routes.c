#include "routes.h"

#include "../../shared/base64.h"
#include "../../shared/credential_names.h"
#include "fields.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* How far from a request a route is, for each thing that differs. */
enum { ENTRY_DISTANCE = 1, METHOD_DISTANCE = 100, SEGMENT_DISTANCE = 1000 };
enum { LONGEST_SHOWN = 500 };

static json_t *routes;

static const char *text_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

/* Parses JSON for comparing it. Jansson refuses or rounds long integers, so each number becomes a
 * string of a NUL and its digits. 1.0 and 1 become the same. */
static json_t *parse_exactly(const char *text, size_t length) {
    char *copy = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&copy, &size);
    if (!out)
        abort();
    bool is_quoted = false;
    for (size_t at = 0, span = 1; at < length; at += span) {
        bool is_number = !is_quoted && (text[at] == '-' || isdigit((unsigned char)text[at]));
        is_quoted ^= text[at] == '"';
        span = is_number ? strspn(text + at, "+-.eE0123456789") : text[at] == '\\' ? 2 : 1;
        if (!is_number)
            (void)fwrite(text + at, 1, span, out);
        else if (strspn(text + at, "-0123456789") == span)
            (void)fprintf(out, "\"\\u0000%.*s\"", (int)span, text + at);
        else
            (void)fprintf(out, "\"\\u0000%.17g\"", strtod(text + at, NULL));
    }
    (void)fclose(out);
    json_t *value = json_loadb(copy, size, JSON_ALLOW_NUL, NULL);
    free(copy);
    return value;
}

void routes_add(json_t *route) {
    const char *json = text_at(route, "json");
    const char *encoded = text_at(route, "body");
    unsigned char *body = malloc(strlen(encoded) + 1);
    if (!body)
        abort();
    size_t length = base64_decode(body, encoded);
    json_object_set_new(route, "body", json_stringn_nocheck((char *)body, length));
    free(body);
    if (json)
        json_object_set_new(route, "json", parse_exactly(json, strlen(json)));
    routes = routes ? routes : json_array();
    json_array_insert(routes, 0, route);
}

json_t *routes_control(const json_t *request) {
    const json_t *id = json_object_get(request, "remove");
    if (json_object_get(request, "add"))
        routes_add(json_object_get(request, "add"));
    for (size_t i = json_array_size(routes); i--;)
        if (json_equal(id, json_object_get(json_array_get(routes, i), "id")))
            json_array_remove(routes, i);
    return json_object();
}

static size_t differing_segments(const char *pattern, const char *path) {
    size_t count = 0;
    for (bool has_more = true; has_more;) {
        size_t wanted = strcspn(pattern, "/");
        size_t given = strcspn(path, "/");
        json_t *segment = fields_path(pattern, wanted);
        bool is_same = json_string_length(segment) == given &&
                       memcmp(json_string_value(segment), path, given) == 0;
        json_decref(segment);
        count += !(wanted == 1 && *pattern == '*' ? given > 0 : is_same) ||
                 pattern[wanted] != path[given];
        has_more = pattern[wanted] || path[given];
        pattern += wanted + !!pattern[wanted];
        path += given + !!path[given];
    }
    return count;
}

/* A text is printed whole and unescaped or not at all, since otherwise a secret in it could not be
 * masked. */
static const char *printable(const char *text) {
    for (const char *at = text; *at; at++)
        if (iscntrl((unsigned char)*at) || at - text > LONGEST_SHOWN)
            return "...";
    return text;
}

static void print_value(const json_t *value) {
    const char *text = json_string_value(value);
    if (text && !*text && json_string_length(value))
        printf("%s", printable(text + 1));
    else if (text)
        printf("\"%s\"", printable(text));
    else if (json_is_boolean(value))
        printf("%s", json_is_true(value) ? "true" : "false");
    else
        printf("%s", !value ? "missing" : json_is_null(value) ? "null" : "a structure");
}

static size_t differing_entries(const json_t *route, const json_t *given, const char *part,
                                bool prints) {
    size_t count = 0;
    const char *name = NULL;
    json_t *wanted = NULL;
    json_object_foreach(json_object_get(route, part), name, wanted) {
        const json_t *value = json_object_get(given, name);
        if (json_equal(wanted, value))
            continue;
        count++;
        if (prints && value &&
            (name_looks_like_credential(name) || json_array_size(wanted) ||
             json_object_size(wanted))) {
            printf("; %s.%s differs", part, name);
        } else if (prints) {
            printf("; %s.%s is ", part, name);
            print_value(value);
            if (value) {
                printf(", not ");
                print_value(wanted);
            }
        }
    }
    return count;
}

/* 0 if the route fits. */
static size_t distance(const json_t *route, const json_t *fields, const json_t *json, bool prints) {
    const char *method = text_at(route, "method");
    const char *path = text_at(route, "path");
    const char *given = text_at(fields, "method");
    const json_t *times = json_object_get(route, "times");
    bool is_other_method = method && strcmp(method, given) != 0 &&
                           !(strcmp(method, "GET") == 0 && strcmp(given, "HEAD") == 0);
    bool is_used_up = times && json_integer_value(times) == 0;
    size_t segments = path ? differing_segments(path, text_at(fields, "path")) : 0;
    if (prints)
        printf("; the nearest is %s%s%s%s%s%s", method ? method : "", method ? " " : "",
               path ? path : "for any path", is_other_method ? "; the method differs" : "",
               segments ? "; the path differs" : "", is_used_up ? "; its `times` are used up" : "");
    size_t entries = is_used_up;
    entries += differing_entries(route, json_object_get(fields, "query"), "query", prints);
    entries += differing_entries(route, json_object_get(fields, "headers"), "headers", prints);
    entries += differing_entries(route, json, "json", prints);
    return segments * SEGMENT_DISTANCE + (is_other_method ? METHOD_DISTANCE : 0) +
           entries * ENTRY_DISTANCE;
}

json_t *routes_take(const json_t *fields, const char *body, size_t length, bool is_preflight) {
    json_t *json = NULL;
    json_t *nearest = NULL;
    size_t least = SIZE_MAX;
    bool is_parsed = false;
    for (size_t i = 0; least && i < json_array_size(routes); i++) {
        json_t *route = json_array_get(routes, i);
        if (is_preflight && !text_at(route, "method"))
            continue;
        if (!is_parsed && json_object_get(route, "json")) {
            json = parse_exactly(body, length);
            is_parsed = true;
        }
        size_t far = distance(route, fields, json, false);
        nearest = far < least ? route : nearest;
        least = far < least ? far : least;
    }
    if (least && !is_preflight) {
        printf("no route for %s %s", printable(text_at(fields, "method")),
               printable(text_at(fields, "path")));
        if (nearest)
            distance(nearest, fields, json, true);
        printf("\n");
    }
    json_decref(json);
    if (least)
        return NULL;
    json_t *times = json_object_get(nearest, "times");
    if (times)
        json_integer_set(times, json_integer_value(times) - 1);
    return json_incref(nearest);
}
