#include "body.h"

#include "options.h"

#include <string.h>

static bool check_part_name(const char *name) {
    return text_is_one_line(name, strlen(name)) ||
           REFUSE("the field name %s has a line break or another control character",
                  insdog->json(insdog->make_text(name)));
}

static bool read_upload(Body *body, const char *field, const insdog_value *given) {
    static const char *const keys[] = {"path", "content", "filename", "content_type", NULL};
    Upload upload = {.field = field, .content = insdog->get(given, "content")};
    bool is_long = insdog->kind(given) == INSDOG_MAP;
    const char *what = insdog->format("files.%s", field);
    if (!check_part_name(field) || (is_long && !value_has_only(given, what, keys)) ||
        !value_line(is_long ? insdog->get(given, "path") : given, what, &upload.path) ||
        !value_line(insdog->get(given, "filename"), what, &upload.filename) ||
        !value_line(insdog->get(given, "content_type"), what, &upload.content_type))
        return false;
    if (!upload.path == !upload.content)
        return REFUSE("'%s' needs a path or a 'content', and not both", what);
    int kind = insdog->kind(upload.content);
    if (upload.content && (kind == INSDOG_NULL || kind >= INSDOG_LIST))
        return REFUSE("the 'content' of '%s' must be text", what);
    body->uploads =
        array_with_room(body->uploads, body->upload_count, &body->upload_capacity, sizeof upload);
    body->uploads[body->upload_count++] = upload;
    return !upload.path || option_check_file(what, upload.path);
}

static bool read_multipart(Body *body) {
    const insdog_value *files = NULL;
    body->is_multipart = true;
    body->content_type = "multipart/form-data"; /* libcurl adds the boundary */
    if (!option_mapping("files", &files) || !option_fields("form", &body->fields))
        return false;
    for (size_t i = 0; i < body->fields.count; i++)
        if (!check_part_name(body->fields.items[i].name))
            return false;
    for (size_t i = 0; i < insdog->length(files); i++) {
        const insdog_value *value = insdog->item(files, i);
        bool is_list = insdog->kind(value) == INSDOG_LIST;
        for (size_t nth = 0; nth < (is_list ? insdog->length(value) : 1); nth++)
            if (!read_upload(body, insdog->key(files, i),
                             is_list ? insdog->item(value, nth) : value))
                return false;
    }
    return true;
}

static bool read_form(Body *body) {
    Text encoded = {0};
    TEXT_ADD(&encoded, "");
    Fields fields = {0};
    if (!option_fields("form", &fields))
        return false;
    fields_encode(&fields, &encoded);
    *body = (Body){.data = encoded.data,
                   .length = encoded.length,
                   .content_type = "application/x-www-form-urlencoded"};
    return true;
}

static bool read_json(Body *body) {
    const char *json = insdog->json(insdog->option("json"));
    *body = (Body){.data = json, .length = strlen(json), .content_type = "application/json"};
    return true;
}

static bool read_raw(Body *body) {
    const insdog_value *given = insdog->option("body");
    if (insdog->kind(given) >= INSDOG_LIST)
        return REFUSE("'body' must be text; 'json' and 'form' send a structure");
    *body = (Body){.data = insdog->text(given), .length = insdog->length(given)};
    return true;
}

static bool read_file(Body *body) {
    return option_line("body_file", &body->path) && option_check_file("body_file", body->path);
}

bool body_read_options(Body *body) {
    bool has_files = option_given("files");
    const struct {
        const char *option;
        bool is_given;
        bool (*read)(Body *body);
    } kinds[] = {{"json", insdog->option("json"), read_json}, /* null is JSON too */
                 {"form", option_given("form") && !has_files, read_form},
                 {"files", has_files, read_multipart},
                 {"body", insdog->kind(insdog->option("body")) != INSDOG_NULL, read_raw},
                 {"body_file", option_given("body_file"), read_file}};
    size_t chosen = COUNT_OF(kinds);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].is_given && chosen < i)
            return REFUSE("a request has one body: give '%s' or '%s', not both",
                          kinds[chosen].option, kinds[i].option);
        chosen = kinds[i].is_given ? i : chosen;
    }
    return chosen == COUNT_OF(kinds) || kinds[chosen].read(body);
}

bool body_suits_type(const Body *body, const char *content_type) {
    if (!body->content_type)
        return true;
    const char *subtype = strchr(body->content_type, '/') + 1;
    return strcasestr(content_type, body->is_multipart ? "multipart/" : subtype) != NULL;
}

bool body_exists(const Body *body) {
    return body->data || body->path || body->is_multipart;
}
