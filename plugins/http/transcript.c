#include "transcript.h"

#include "../shared/credential_names.h"

#include <string.h>

/* The program shows less than this of each end, once it has masked the secrets. A closer cut could
 * leave half a secret in sight, which no mask would find. */
enum { KEPT_OF_EACH_END = 32 * 1024, SAMPLED = 512 };

static void add_headers(Transcript *transcript, const char *arrow, const Fields *headers) {
    for (size_t i = 0; i < headers->count; i++) {
        if (!headers->items[i].value)
            continue;
        TEXT_ADD(&transcript->text, arrow, headers->items[i].name, ": ");
        credentials_show_header(&transcript->credentials, headers->items[i], &transcript->text);
        TEXT_ADD(&transcript->text, "\n");
    }
}

static bool is_binary(const char *bytes, size_t length) {
    for (size_t at = 0; at < length && at < SAMPLED; at++)
        if ((unsigned char)bytes[at] < ' ' && !strchr("\t\n\r", bytes[at]))
            return true;
    return memchr(bytes, '\0', length) != NULL;
}

/* `noted` is as in credentials_show_fields. */
static void add_content(Text *text, Credentials *noted, const char *bytes, size_t length) {
    if (!length)
        return;
    if (is_binary(bytes, length)) {
        TEXT_ADD(text, insdog->format("(%zu bytes of binary data)", length));
    } else if (length > 2 * KEPT_OF_EACH_END) {
        credentials_show_fields(noted, text_copy(bytes, KEPT_OF_EACH_END), text);
        TEXT_ADD(text, "\n...\n");
        credentials_show_fields(noted, bytes + length - KEPT_OF_EACH_END, text);
    } else {
        credentials_show_fields(noted, bytes, text);
    }
    TEXT_ADD(text, text->data[text->length - 1] == '\n' ? "" : "\n");
}

static void add_parts(Transcript *transcript, const Body *body) {
    Text *text = &transcript->text;
    for (size_t i = 0; i < body->fields.count; i++) {
        Field field = body->fields.items[i];
        if (!field.value)
            continue;
        TEXT_ADD(text, field.name, field.length ? ": " : ":\n");
        if (field.length && name_looks_like_credential(field.name)) {
            credentials_show_value(&transcript->credentials, field.value, text);
            TEXT_ADD(text, "\n");
        } else {
            add_content(text, &transcript->credentials, field.value, field.length);
        }
    }
    for (size_t i = 0; i < body->upload_count; i++) {
        Upload upload = body->uploads[i];
        if (upload.path)
            TEXT_ADD(text, upload.field, ": (the file ", upload.path, ")\n");
        else
            TEXT_ADD(text, upload.field,
                     insdog->format(": (%zu bytes)\n", insdog->length(upload.content)));
    }
}

void transcript_add_request(Transcript *transcript, const Request *request, const Fields *headers) {
    Text *text = &transcript->text;
    TEXT_ADD(text, "> ", request->method, " ");
    credentials_show_fields(&transcript->credentials, request->url.text, text);
    TEXT_ADD(text, "\n");
    add_headers(transcript, "> ", headers);
    add_content(text, &transcript->credentials, request->body.data, request->body.length);
    add_parts(transcript, &request->body);
    if (request->body.path)
        TEXT_ADD(text, "(the file ", request->body.path, ")\n");
}

void transcript_add_response_head(Transcript *transcript, const Response *response) {
    if (response->status_line)
        TEXT_ADD(&transcript->text, "< ", response->status_line, "\n");
    add_headers(transcript, "< ", &response->headers);
}

void transcript_add_response_body(Transcript *transcript, const Response *response) {
    if (response->is_cut)
        TEXT_ADD(&transcript->text, insdog->format("(more than %d MiB)\n", MOST_BODY_MIB));
    else
        add_content(&transcript->text, NULL, response->body.data, response->body.length);
}

const char *transcript_message(const Transcript *transcript, const Request *request,
                               const char *what) {
    Text message = {0};
    TEXT_ADD(&message, request->method, " ");
    credentials_show_fields(NULL, request->url.text, &message);
    TEXT_ADD(&message, ": ", what);
    credentials_mask(&transcript->credentials, &message);
    return message.data;
}

void transcript_explain(Transcript *transcript) {
    credentials_mask(&transcript->credentials, &transcript->text);
    /* Less the last line break, which `explain` adds. */
    insdog->explain("%.*s", (int)transcript->text.length - 1, transcript->text.data);
}
