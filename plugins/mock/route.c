#include "route.h"

#include "../shared/base64.h"
#include "../shared/http_token.h"
#include "../sources/journal.h"

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *name;
    unsigned flags;
    const char *help;
} keys[] = {
    {"method", INSDOG_SCALAR, "default: any"},
    {"path", INSDOG_SCALAR, "a segment * stands for any one; default: any path"},
    {"match", 0, "entries that the request must have"},
    {"match.query", 0, "{NAME: VALUE}"},
    {"match.headers", 0, "{NAME: VALUE}"},
    {"match.json", 0, "{KEY: VALUE}"},
    {"status", INSDOG_SCALAR, "default: 200"},
    {"headers", 0, "{NAME: VALUE} to answer with; a list repeats its name"},
    {"json", INSDOG_ALTERNATIVE, "a value to answer with"},
    {"body", INSDOG_ALTERNATIVE, "text to answer with"},
    {"body_file", INSDOG_ALTERNATIVE | INSDOG_SCALAR, "a file to answer with"},
    {"delay", INSDOG_DURATION, "how long to wait before answering"},
    {"drop", INSDOG_SCALAR, "true closes the connection with no answer"},
    {"times", INSDOG_SCALAR, "how many requests it answers; default: all"},
};

void route_declare_options(void) {
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        insdog->add_option(keys[i].name, keys[i].flags, keys[i].help);
}

/* The functions below that return a text return what is wrong, or NULL. */

static bool is_scalar(const insdog_value *value) {
    int kind = insdog->kind(value);
    return kind != INSDOG_NULL && kind != INSDOG_LIST && kind != INSDOG_MAP;
}

static const char *in_case(const char *text, int (*convert)(int)) {
    char *copy = insdog->allocate(strlen(text) + 1);
    for (size_t i = 0; text[i]; i++)
        copy[i] = (char)convert((unsigned char)text[i]);
    return copy;
}

static const char *check_keys(const insdog_value *map, const char *prefix, const char *other_key) {
    for (size_t i = 0; i < insdog->length(map); i++) {
        const char *name = insdog->format("%s%s", prefix, insdog->key(map, i));
        const char *known = "";
        size_t at = 0;
        for (; at < sizeof keys / sizeof *keys && strcmp(keys[at].name, name) != 0; at++)
            known = insdog->format("%s%s%s", known, at ? ", " : "", keys[at].name);
        if (other_key && strcmp(name, other_key) == 0)
            continue;
        if (at == sizeof keys / sizeof *keys || strchr(insdog->key(map, i), '.'))
            return insdog->format("unknown key '%s'; a route has %s", name, known);
        if (keys[at].flags & (INSDOG_SCALAR | INSDOG_DURATION) && !is_scalar(insdog->item(map, i)))
            return insdog->format("'%s' must be a single value", name);
        bool is_map = strncmp(name, "match", strlen("match")) == 0 || strcmp(name, "headers") == 0;
        if (is_map && insdog->kind(insdog->item(map, i)) != INSDOG_MAP)
            return insdog->format("'%s' must be a mapping", name);
    }
    return NULL;
}

/* A scalar, or a list of them, as a list of texts. NULL if it is neither. */
static const insdog_value *texts_of(const insdog_value *value) {
    bool is_list = insdog->kind(value) == INSDOG_LIST;
    insdog_value *texts = insdog->make_list();
    for (size_t i = 0; i < (is_list ? insdog->length(value) : 1); i++) {
        const insdog_value *item = is_list ? insdog->item(value, i) : value;
        if (!is_scalar(item))
            return NULL;
        insdog->append(texts, insdog->make_bytes(insdog->text(item), insdog->length(item)));
    }
    return insdog->length(texts) ? texts : NULL;
}

static const char *read_match(insdog_value *route, const insdog_value *match, const char *part) {
    bool is_query = strcmp(part, "query") == 0;
    const insdog_value *written = insdog->get(match, part);
    insdog_value *entries = insdog->make_map();
    for (size_t i = 0; i < insdog->length(written); i++) {
        const char *name = insdog->key(written, i);
        const insdog_value *texts = texts_of(insdog->item(written, i));
        name = is_query ? name : in_case(name, tolower);
        if (!texts || (!is_query && insdog->length(texts) > 1) || insdog->get(entries, name))
            return insdog->format("'match.%s.%s' must be one text%s", part, name,
                                  is_query ? ", or a list of texts" : "");
        insdog->put(entries, name, insdog->length(texts) == 1 ? insdog->item(texts, 0) : texts);
    }
    insdog->put(route, part, entries);
    return NULL;
}

static const char *read_conditions(insdog_value *route, const insdog_value *written) {
    const char *method = insdog->text(insdog->get(written, "method"));
    const char *path = insdog->text(insdog->get(written, "path"));
    const insdog_value *match = insdog->get(written, "match");
    if (method && (!text_is_token(method) || strchr(method, '*')))
        return insdog->format("'%s' is not a method; leave it out to take any", method);
    if (path && (*path != '/' || strpbrk(path, "?#")))
        return "'path' must begin with / and have no ? or #; a query belongs in 'match.query'";
    for (const char *star = path; star && (star = strchr(star, '*')); star++)
        if (star[-1] != '/' || (star[1] && star[1] != '/'))
            return "a * in 'path' must be a whole segment; write %2A for the character";
    if (method)
        insdog->put(route, "method", insdog->make_text(in_case(method, toupper)));
    if (path)
        insdog->put(route, "path", insdog->make_text(path));
    if (insdog->get(match, "json"))
        insdog->put(route, "json", insdog->make_text(insdog->json(insdog->get(match, "json"))));
    const char *problem = read_match(route, match, "query");
    return problem ? problem : read_match(route, match, "headers");
}

static const char *read_headers(insdog_value *route, const insdog_value *written) {
    insdog_value *headers = insdog->make_map();
    for (size_t i = 0; i < insdog->length(written); i++) {
        const char *name = insdog->key(written, i);
        const insdog_value *texts = texts_of(insdog->item(written, i));
        if (!text_is_token(name))
            return insdog->format("'%s' cannot be the name of a header", name);
        if (strcasecmp(name, "Content-Length") == 0 || strcasecmp(name, "Transfer-Encoding") == 0)
            return insdog->format("the mock sets the header '%s' itself", name);
        for (size_t at = 0; at == 0 || at < insdog->length(texts); at++) {
            const insdog_value *text = insdog->item(texts, at);
            if (!insdog->length(text) || strcspn(insdog->text(text), "\r\n") < insdog->length(text))
                return insdog->format("the header '%s' must be a line of text, or a list of them",
                                      name);
        }
        insdog->put(headers, name, texts);
    }
    insdog->put(route, "answer_headers", headers);
    return NULL;
}

static const char *read_file(const char *path, const insdog_value **body) {
    size_t room = ((size_t)MESSAGE_LIMIT_MIB << 20) + 1;
    char *bytes = malloc(room);
    insdog->reads_file(path);
    FILE *file = bytes ? fopen(path, "rbe") : NULL;
    size_t length = file ? fread(bytes, 1, room, file) : 0;
    const char *problem = !file || ferror(file) ? strerror(errno) : NULL;
    *body = insdog->make_bytes(length ? bytes : "", length);
    free(bytes);
    if (file)
        (void)fclose(file);
    return problem ? insdog->format("cannot read '%s': %s", path, problem) : NULL;
}

static const char *read_body(insdog_value *route, const insdog_value *written) {
    const insdog_value *json = insdog->get(written, "json");
    const insdog_value *body = insdog->get(written, "body");
    const char *path = insdog->text(insdog->get(written, "body_file"));
    bool drops = insdog->boolean(insdog->get(written, "drop"), false);
    if (!!json + !!body + !!path + drops > 1)
        return "'json', 'body', 'body_file' and 'drop' exclude each other";
    if (drops && (insdog->get(written, "status") || insdog->get(written, "headers")))
        return "'drop' sends no answer, so it takes no 'status' or 'headers'";
    if (body && !is_scalar(body))
        return "'body' must be text; use 'json' for a structure";
    const char *problem = path ? read_file(path, &body) : NULL;
    if (json)
        body = insdog->make_text(insdog->json(json));
    if (insdog->length(body) > (size_t)MESSAGE_LIMIT_MIB << 20)
        return insdog->format("the body is larger than the limit of %d MiB", MESSAGE_LIMIT_MIB);
    char *encoded = insdog->allocate(base64_encoded_length(insdog->length(body)) + 1);
    base64_encode(encoded, body ? insdog->text(body) : "", insdog->length(body));
    insdog->put(route, "body", insdog->make_text(encoded));
    insdog->put(route, "drop", insdog->make_integer(drops));
    if (json)
        insdog->put(route, "type", insdog->make_text("application/json"));
    return problem;
}

static const char *read_number(insdog_value *route, const insdog_value *written, const char *name,
                               long least, long most) {
    const char *text = insdog->text(insdog->get(written, name));
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : 0;
    if (text && (*end || number < least || number > most))
        return insdog->format("'%s' must be a whole number from %ld to %ld, not '%s'", name, least,
                              most, text);
    if (text)
        insdog->put(route, name, insdog->make_integer(number));
    return NULL;
}

insdog_value *route_read(const insdog_value *written, const char *place, const char *other_key) {
    insdog_value *route = insdog->make_map();
    const char *problem = insdog->kind(written) == INSDOG_MAP ? check_keys(written, "", other_key)
                                                              : "a route must be a mapping";
    problem = problem ? problem : check_keys(insdog->get(written, "match"), "match.", NULL);
    problem = problem ? problem : read_conditions(route, written);
    problem = problem ? problem : read_headers(route, insdog->get(written, "headers"));
    problem = problem ? problem : read_body(route, written);
    problem = problem ? problem : read_number(route, written, "status", 200, 599);
    problem = problem ? problem : read_number(route, written, "times", 1, INT32_MAX);
    if (problem) {
        insdog->error("%s%s", place, problem);
        return NULL;
    }
    const insdog_value *delay = insdog->get(written, "delay");
    int64_t milliseconds = delay ? insdog->milliseconds(delay, -1) : 0;
    insdog->put(route, "delay", insdog->make_integer(milliseconds));
    return milliseconds < 0 ? NULL : route;
}
