#include "response.h"

#include <nettle/base16.h>
#include <string.h>
#include <strings.h>

void response_clear(Response *response) {
    *response = (Response){.body = {response->body.data, 0, response->body.capacity},
                           .download = response->download};
    download_restart(&response->download);
    sha256_init(&response->hash);
}

static void continue_header(Field *header, const char *rest) {
    header->value = insdog->format("%s %s", header->value, rest);
    header->length = strlen(header->value);
}

size_t response_take_header(char *line, size_t size, size_t length, void *context) {
    (void)size;
    Response *response = context;
    Fields *headers = &response->headers;
    const char *colon = memchr(line, ':', length);
    bool is_folded = length && (*line == ' ' || *line == '\t') && headers->count;
    /* Unfolding copies the header so far, so that counts again. */
    response->header_bytes += length + (is_folded ? headers->items[headers->count - 1].length : 0);
    if (response->header_bytes > MOST_HEADER_MIB << 20 || headers->count > MOST_HEADERS) {
        response->has_too_many_headers = true;
        return 0;
    }
    if (length > strlen("HTTP/") && memcmp(line, "HTTP/", strlen("HTTP/")) == 0) {
        response->status_line = text_trimmed(line, length);
        response->has_whole_head = false;
        headers->count = 0; /* those were of an interim response, such as 100 Continue */
    } else if (length && (*line == '\r' || *line == '\n')) {
        response->has_whole_head = true;
    } else if (is_folded) {
        continue_header(&headers->items[headers->count - 1], text_trimmed(line, length));
    } else if (colon) {
        size_t name_length = (size_t)(colon - line);
        fields_add(headers, text_trimmed(line, name_length),
                   text_trimmed(colon + 1, length - name_length - 1));
    }
    return length;
}

void response_hold(Response *response, const char *bytes, size_t length) {
    size_t room = (MOST_BODY_MIB << 20) - response->body.length;
    response->is_cut |= length > room;
    text_add_bytes(&response->body, bytes, length > room ? room : length);
}

bool response_is_abandoned(const Response *response) {
    return response->is_cut && !response->download.file;
}

static bool take_decompressed(void *context, const char *bytes, size_t length) {
    Response *response = context;
    response->size += (int64_t)length;
    sha256_update(&response->hash, length, (const uint8_t *)bytes);
    response_hold(response, bytes, length);
    return download_write(&response->download, bytes, length) && !response_is_abandoned(response);
}

size_t response_take_body(char *bytes, size_t size, size_t length, void *context) {
    (void)size;
    Response *response = context;
    Decompressor *decompressor = &response->decompressor;
    if (!length)
        return 0;
    if (!response->has_begun_body) {
        response->has_begun_body = true;
        *decompressor = (Decompressor){.sink = take_decompressed, .context = response};
        if (response->decompresses)
            decompressor_add_codings(decompressor, &response->headers, "Content-Encoding");
        decompressor_add_codings(decompressor, &response->headers, "Transfer-Encoding");
    }
    return decompressor_take(decompressor, bytes, length) ? length : 0;
}

const char *response_location(const Response *response) {
    long status = response->status;
    if (status != MOVED_PERMANENTLY && status != FOUND && status != SEE_OTHER &&
        status != TEMPORARY_REDIRECT && status != PERMANENT_REDIRECT)
        return NULL;
    const Field *location = fields_find(&response->headers, "Location");
    return location && location->length ? location->value : NULL;
}

const insdog_value *response_sha256_value(const Response *response) {
    struct sha256_ctx hash = response->hash;
    uint8_t digest[SHA256_DIGEST_SIZE];
    char digits[2 * sizeof digest];
    sha256_digest(&hash, sizeof digest, digest);
    base16_encode_update(digits, sizeof digest, digest);
    return insdog->make_bytes(digits, sizeof digits);
}

/* The dates in cookies have commas of their own, so those get a line each. */
static const insdog_value *joined_from(const Fields *headers, size_t first) {
    const char *name = headers->items[first].name;
    const char *separator = strcasecmp(name, "set-cookie") == 0 ? "\n" : ", ";
    Text joined = {0};
    for (size_t i = first; i < headers->count; i++)
        if (strcasecmp(headers->items[i].name, name) == 0)
            TEXT_ADD(&joined, i > first ? separator : "", headers->items[i].value);
    return insdog->make_text(joined.data);
}

static const insdog_value *listed_from(const Fields *headers, size_t first) {
    insdog_value *list = insdog->make_list();
    for (size_t i = first; i < headers->count; i++)
        if (strcasecmp(headers->items[i].name, headers->items[first].name) == 0)
            insdog->append(list, insdog->make_text(headers->items[i].value));
    return list;
}

const char *response_version(const Response *response) {
    const char *version = response->status_line + strlen("HTTP/");
    return text_copy(version, strcspn(version, " "));
}

const insdog_value *response_headers_value(const Response *response, bool as_lists) {
    const Fields *headers = &response->headers;
    insdog_value *mapping = insdog->make_map();
    for (size_t i = 0; i < headers->count; i++) {
        const Field *header = &headers->items[i];
        if (fields_find(headers, header->name) == header)
            insdog->put(mapping, text_lowered(header->name),
                        as_lists ? listed_from(headers, i) : joined_from(headers, i));
    }
    return mapping;
}
