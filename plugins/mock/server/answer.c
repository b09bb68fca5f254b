#include "answer.h"

#include <string.h>

static void add_default(struct MHD_Response *response, const char *name, const char *value) {
    if (value && !MHD_get_response_header(response, name))
        MHD_add_response_header(response, name, value);
}

static enum MHD_Result queue(struct MHD_Connection *connection, unsigned status,
                             struct MHD_Response *response) {
    static const char *const echoes[][2] = {
        {"Origin", "Access-Control-Allow-Origin"},
        {"Access-Control-Request-Method", "Access-Control-Allow-Methods"},
        {"Access-Control-Request-Headers", "Access-Control-Allow-Headers"}};
    for (size_t i = 0; i < sizeof echoes / sizeof *echoes; i++)
        add_default(response, echoes[i][1],
                    MHD_lookup_connection_value(connection, MHD_HEADER_KIND, echoes[i][0]));
    if (MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Origin"))
        add_default(response, "Access-Control-Allow-Credentials", "true");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static void release(void *body) {
    json_decref(body);
}

enum MHD_Result answer_by_route(struct MHD_Connection *connection, const json_t *route) {
    json_t *body = json_incref(json_object_get(route, "body"));
    struct MHD_Response *response = MHD_create_response_from_buffer_with_free_callback_cls(
        json_string_length(body), (void *)json_string_value(body), release, body);
    if (!response)
        abort();
    const char *name = NULL;
    json_t *values = NULL;
    json_object_foreach(json_object_get(route, "answer_headers"), name, values) {
        for (size_t i = 0; i < json_array_size(values); i++)
            MHD_add_response_header(response, name, json_string_value(json_array_get(values, i)));
        if (MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Origin"))
            MHD_add_response_header(response, "Access-Control-Expose-Headers", name);
    }
    add_default(response, "Content-Type", json_string_value(json_object_get(route, "type")));
    json_int_t status = json_integer_value(json_object_get(route, "status"));
    return queue(connection, status ? (unsigned)status : MHD_HTTP_OK, response);
}

enum MHD_Result answer_with_text(struct MHD_Connection *connection, unsigned status,
                                 const char *text) {
    struct MHD_Response *response =
        MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY);
    if (!response)
        abort();
    add_default(response, "Content-Type", "text/plain");
    return queue(connection, status, response);
}
