#include "fields.h"

#include "../../shared/percent.h"
#include "../../sources/server.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static json_t *decode(const char *encoded, size_t length, bool is_path) {
    char *bytes = malloc(length + 1);
    size_t size = 0;
    if (!bytes)
        abort();
    for (size_t i = 0; i < length; i++) {
        int byte = percent_byte(encoded + i, encoded + length);
        if (byte < 0 || (is_path && (byte == '/' || byte == 0)))
            byte = !is_path && encoded[i] == '+' ? ' ' : (unsigned char)encoded[i];
        else
            i += 2;
        bytes[size++] = (char)byte;
    }
    json_t *text = server_text(bytes, size);
    free(bytes);
    return text;
}

json_t *fields_path(const char *encoded, size_t length) {
    return decode(encoded, length, true);
}

/* Takes over `name` and `value`. */
static void add_field(json_t *fields, json_t *name, json_t *value) {
    const char *key = json_string_value(name);
    json_t *earlier = json_object_get(fields, key);
    if (json_is_array(earlier))
        json_array_append_new(earlier, value);
    else
        json_object_set_new(fields, key, earlier ? json_pack("[Oo]", earlier, value) : value);
    json_decref(name);
}

json_t *fields_query(const char *encoded, size_t length) {
    json_t *fields = json_object();
    for (size_t at = 0, size = 0, count = 0; at < length; at += size + 1) {
        const char *pair = encoded + at;
        const char *end = memchr(pair, '&', length - at);
        size = end ? (size_t)(end - pair) : length - at;
        const char *sign = memchr(pair, '=', size);
        size_t name = sign ? (size_t)(sign - pair) : size;
        size_t value = sign ? name + 1 : size;
        if (size && ++count > MOST_FORM_FIELDS) {
            json_decref(fields);
            return NULL;
        }
        if (size)
            add_field(fields, decode(pair, name, false), decode(pair + value, size - value, false));
    }
    return fields;
}

static enum MHD_Result add_header(void *headers, enum MHD_ValueKind kind, const char *name,
                                  const char *value) {
    (void)kind;
    json_t *written = server_string(name);
    json_t *text = server_string(value);
    char *key = strdup(json_string_value(written));
    if (!key)
        abort();
    for (char *at = key; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    const char *earlier = json_string_value(json_object_get(headers, key));
    json_object_set_new(headers, key,
                        earlier ? json_sprintf("%s, %s", earlier, json_string_value(text))
                                : json_incref(text));
    free(key);
    json_decref(text);
    json_decref(written);
    return MHD_YES;
}

json_t *fields_headers(struct MHD_Connection *connection) {
    json_t *headers = json_object();
    MHD_get_connection_values(connection, MHD_HEADER_KIND, add_header, headers);
    return headers;
}

typedef struct Parts {
    json_t *fields;
    size_t count;
} Parts;

static enum MHD_Result add_part(void *context, enum MHD_ValueKind kind, const char *name,
                                const char *filename, const char *type, const char *encoding,
                                const char *data, uint64_t offset, size_t size) {
    (void)kind, (void)encoding, (void)offset;
    Parts *parts = context;
    add_field(parts->fields, server_string(name),
              filename ? json_pack("{sososIso*}", "filename", server_string(filename), "type",
                                   server_string(type), "size", (json_int_t)size, "text",
                                   json_stringn(data, size))
                       : server_text(data, size));
    return ++parts->count > MOST_FORM_FIELDS ? MHD_NO : MHD_YES;
}

static bool has_type(struct MHD_Connection *connection, const char *wanted) {
    const char *type = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Type");
    return type && strncasecmp(type, wanted, strlen(wanted)) == 0;
}

json_t *fields_form(struct MHD_Connection *connection, const char *body, size_t length) {
    enum { SPARE_BYTES = 1024 };
    if (has_type(connection, MHD_HTTP_POST_ENCODING_FORM_URLENCODED))
        return fields_query(body, length);
    Parts parts = {json_object(), 0};
    /* With room for the whole body, the library gives each part in one piece. */
    struct MHD_PostProcessor *reader =
        has_type(connection, MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA)
            ? MHD_create_post_processor(connection, length + SPARE_BYTES, add_part, &parts)
            : NULL;
    if (reader) {
        MHD_post_process(reader, body, length);
        MHD_destroy_post_processor(reader);
    }
    if (parts.count <= MOST_FORM_FIELDS)
        return parts.fields;
    json_decref(parts.fields);
    return NULL;
}
