#include "aws.h"

#include "options.h"

#include <curl/curl.h>
#include <nettle/base16.h>
#include <nettle/hmac.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

bool aws_read(Aws *aws, const insdog_value *given, const Body *body) {
    static const char *const keys[] = {"access_key", "secret_key",    "region",
                                       "service",    "session_token", NULL};
    const char **values[] = {&aws->access_key, &aws->secret_key, &aws->region, &aws->service,
                             &aws->session_token};
    if (insdog->kind(given) == INSDOG_MAP && !value_has_only(given, "auth.aws", keys))
        return false;
    for (size_t i = 0; keys[i]; i++)
        if (!value_line(insdog->get(given, keys[i]), insdog->format("auth.aws.%s", keys[i]),
                        values[i]))
            return false;
    if (!aws->access_key || !aws->secret_key || !aws->region || !aws->service)
        return REFUSE("'auth.aws' needs 'access_key', 'secret_key', 'region' and 'service'");
    return !(body->path || body->is_multipart) || strcmp(aws->service, "s3") == 0 ||
           REFUSE("'auth.aws' can send 'files' or 'body_file' only to the service s3");
}

static const char *hex_of(const uint8_t *digest) {
    char *digits = insdog->allocate(2 * SHA256_DIGEST_SIZE + 1);
    base16_encode_update(digits, SHA256_DIGEST_SIZE, digest);
    return digits;
}

static const char *hash_of(const char *bytes, size_t length) {
    struct sha256_ctx hash;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&hash);
    sha256_update(&hash, length, (const uint8_t *)(bytes ? bytes : ""));
    sha256_digest(&hash, sizeof digest, digest);
    return hex_of(digest);
}

/* Each text's HMAC is the key for the next text. The list ends with NULL. */
static const char *chain_hmacs(const char *key, const char *const *texts) {
    struct hmac_sha256_ctx hmac;
    uint8_t digest[SHA256_DIGEST_SIZE];
    hmac_sha256_set_key(&hmac, strlen(key), (const uint8_t *)key);
    for (; *texts; texts++) {
        hmac_sha256_update(&hmac, strlen(*texts), (const uint8_t *)*texts);
        hmac_sha256_digest(&hmac, sizeof digest, digest);
        hmac_sha256_set_key(&hmac, sizeof digest, digest);
    }
    return hex_of(digest);
}

static int compare_fields(const void *left, const void *right) {
    const Field *first = left;
    const Field *second = right;
    int order = strcmp(first->name, second->name);
    return order ? order : strcmp(first->value, second->value);
}

static const char *encoded_anew(const char *bytes, size_t length, const char *kept) {
    int plain_length = 0;
    char *plain = curl_easy_unescape(NULL, text_copy(bytes, length), 0, &plain_length);
    Text encoded = {0};
    text_add_escaped(&encoded, plain ? plain : "", (size_t)plain_length, kept);
    curl_free(plain);
    return encoded.data;
}

static void add_query(Text *canonical, const char *url) {
    Fields fields = {0};
    for (const char *at = strchr(url, '?'); at; at = strchr(at, '&')) {
        size_t length = strcspn(++at, "&");
        size_t name_length = strcspn(at, "=&");
        size_t skipped = name_length + (name_length < length);
        if (length)
            fields_add(&fields, encoded_anew(at, name_length, "-._~"),
                       encoded_anew(at + skipped, length - skipped, "-._~"));
    }
    if (fields.count)
        qsort(fields.items, fields.count, sizeof(Field), compare_fields);
    for (size_t i = 0; i < fields.count; i++)
        TEXT_ADD(canonical, i ? "&" : "", fields.items[i].name, "=", fields.items[i].value);
}

/* Gives the names of those that it signs. libcurl has yet to add a multipart type's boundary. */
static const char *add_headers(Text *canonical, const Fields *headers, bool is_multipart) {
    Fields chosen = {0};
    for (size_t i = 0; i < headers->count; i++) {
        const char *name = text_lowered(headers->items[i].name);
        const char *value = headers->items[i].value;
        if (!value || !(text_starts_with(name, "x-amz-") || strcmp(name, "host") == 0 ||
                        (strcmp(name, "content-type") == 0 && !is_multipart)))
            continue;
        Field *earlier = fields_find(&chosen, name);
        if (earlier)
            earlier->value = insdog->format("%s,%s", earlier->value, value);
        else
            fields_add(&chosen, name, value);
    }
    if (chosen.count)
        qsort(chosen.items, chosen.count, sizeof(Field), compare_fields);
    Text names = {0};
    for (size_t i = 0; i < chosen.count; i++) {
        TEXT_ADD(&names, i ? ";" : "", chosen.items[i].name);
        TEXT_ADD(canonical, chosen.items[i].name, ":");
        for (const char *at = chosen.items[i].value; *at; at++)
            text_add_bytes(canonical, at, at[0] != ' ' || at[1] != ' ');
        TEXT_ADD(canonical, "\n");
    }
    return names.data;
}

/* Gives the header's value, which is the step's own if it has one. */
static const char *supply_header(Fields *headers, const char *name, const char *value) {
    const Field *own = fields_find(headers, name);
    if (own && own->value)
        return own->value;
    fields_add(headers, name, value);
    return value;
}

void aws_sign(const Aws *aws, const char *method, const Url *url, const Body *body,
              Fields *headers) {
    char *now = insdog->allocate(sizeof "20000101T000000Z");
    (void)strftime(now, sizeof "20000101T000000Z", "%Y%m%dT%H%M%SZ", gmtime(&(time_t){time(NULL)}));
    const char *stamp = supply_header(headers, "X-Amz-Date", now);
    const char *host = strstr(url->text, "://") + strlen("://");
    supply_header(headers, "Host", text_copy(host, strcspn(host, "/?")));
    if (aws->session_token)
        supply_header(headers, "X-Amz-Security-Token", aws->session_token);
    const char *payload =
        body->path || body->is_multipart ? "UNSIGNED-PAYLOAD" : hash_of(body->data, body->length);
    Text canonical = {0};
    TEXT_ADD(&canonical, method, "\n");
    if (strcmp(aws->service, "s3") == 0) {
        payload = supply_header(headers, "X-Amz-Content-Sha256", payload);
        TEXT_ADD(&canonical, encoded_anew(url->path, strlen(url->path), "-._~/"));
    } else { /* The other services encode the path a second time. */
        text_add_escaped(&canonical, url->path, strlen(url->path), "-._~/");
    }
    TEXT_ADD(&canonical, "\n");
    add_query(&canonical, url->text);
    TEXT_ADD(&canonical, "\n");
    const char *names = add_headers(&canonical, headers, body->is_multipart);
    TEXT_ADD(&canonical, "\n", names, "\n", payload);
    const char *day = insdog->format("%.8s", stamp);
    const char *scope = insdog->format("%s/%s/%s/aws4_request", day, aws->region, aws->service);
    const char *summary = insdog->format("AWS4-HMAC-SHA256\n%s\n%s\n%s", stamp, scope,
                                         hash_of(canonical.data, canonical.length));
    const char *signature = chain_hmacs(
        insdog->format("AWS4%s", aws->secret_key),
        (const char *const[]){day, aws->region, aws->service, "aws4_request", summary, NULL});
    fields_add(headers, "Authorization",
               insdog->format("AWS4-HMAC-SHA256 Credential=%s/%s, SignedHeaders=%s, Signature=%s",
                              aws->access_key, scope, names, signature));
}
