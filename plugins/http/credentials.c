#include "credentials.h"

#include "../shared/credential_fields.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MASK "***"

/* Looking for a shorter credential outside its header would mask ordinary text. */
enum { SHORTEST_SOUGHT = 6, MOST_LOGINS = 100, MOST_NOTED = 100 };

/* Those that the program has been told of. Each costs it a message, and then a search of all later
 * output, so a run with a new token in every step has only its first ones masked that widely. */
static char *logins[MOST_LOGINS];
static size_t login_count;

__attribute__((destructor)) static void forget_logins(void) {
    while (login_count)
        free(logins[--login_count]);
}

static bool note(Credentials *credentials, const char *secret) {
    if (!secret || strlen(secret) < SHORTEST_SOUGHT)
        return false;
    fields_add(credentials, "", secret);
    return true;
}

void credentials_add_login(Credentials *credentials, const char *secret) {
    if (!note(credentials, secret) || login_count == MOST_LOGINS)
        return;
    for (size_t i = 0; i < login_count; i++)
        if (strcmp(logins[i], secret) == 0)
            return;
    insdog->add_secret(secret);
    if ((logins[login_count] = strdup(secret)))
        login_count++;
}

static void show_authorization(Credentials *credentials, const char *value, Text *shown) {
    static const char *const schemes[] = {"Basic", "Bearer", "Digest", "Token", NULL};
    size_t length = strcspn(value, " ");
    const char *scheme = text_trimmed(value, length);
    const char *rest = value + length + strspn(value + length, " ");
    credentials_add_login(credentials, *rest ? rest : value);
    if (*rest && text_is_among(scheme, schemes))
        TEXT_ADD(shown, scheme, " ");
    TEXT_ADD(shown, MASK);
}

/* Shows `name=***` for the pair at the start, and gives what follows it. */
static const char *show_cookie(Credentials *credentials, const char *pair, Text *shown) {
    size_t length = strcspn(pair, ";");
    size_t name_length = strcspn(pair, "=;");
    size_t visible = name_length < length ? name_length + 1 : 0;
    text_add_bytes(shown, pair, visible);
    TEXT_ADD(shown, visible < length ? MASK : "");
    note(credentials, text_trimmed(pair + visible, length - visible));
    return pair + length;
}

void credentials_show_fields(Credentials *credentials, const char *text, Text *shown) {
    const char *rest = text;
    size_t length = 0;
    for (const char *value = NULL; (value = credential_field_find(text, rest, &length));
         rest = value + length) {
        text_add_bytes(shown, rest, (size_t)(value - rest));
        TEXT_ADD(shown, MASK);
        if (credentials && credentials->count < MOST_NOTED)
            note(credentials, text_copy(value, length));
    }
    TEXT_ADD(shown, rest);
}

void credentials_show_value(Credentials *credentials, const char *value, Text *shown) {
    note(credentials, value);
    TEXT_ADD(shown, MASK);
}

static bool sounds_secret(const char *header) {
    static const char *const words[] = {"key", "token", "secret", "password", "session", "x-auth"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasestr(header, words[i]))
            return true;
    return false;
}

void credentials_show_header(Credentials *credentials, Field header, Text *shown) {
    static const char *const authorizations[] = {"Authorization", "Proxy-Authorization", NULL};
    if (text_is_among(header.name, authorizations)) {
        show_authorization(credentials, header.value, shown);
    } else if (strcasecmp(header.name, "Set-Cookie") == 0) {
        TEXT_ADD(shown, show_cookie(credentials, header.value, shown));
    } else if (strcasecmp(header.name, "Cookie") == 0) {
        for (const char *at = header.value; *(at = show_cookie(credentials, at, shown)); at++)
            TEXT_ADD(shown, ";");
    } else if (sounds_secret(header.name)) {
        credentials_show_value(credentials, header.value, shown);
    } else {
        credentials_show_fields(NULL, header.value, shown);
    }
}

void credentials_mask(const Credentials *credentials, Text *text) {
    for (size_t i = 0; i < credentials->count; i++) {
        Field secret = credentials->items[i];
        const char *rest = text->data;
        const char *found = strstr(rest, secret.value);
        if (!found)
            continue;
        Text masked = {0};
        for (; found; rest = found + secret.length, found = strstr(rest, secret.value)) {
            text_add_bytes(&masked, rest, (size_t)(found - rest));
            TEXT_ADD(&masked, MASK);
        }
        TEXT_ADD(&masked, rest);
        *text = masked;
    }
}
