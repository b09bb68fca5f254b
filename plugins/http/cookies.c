#include "cookies.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

static bool can_be_sent(const char *name, const char *value, size_t length) {
    return *name && text_is_one_line(name, strlen(name)) && !strpbrk(name, "=;") &&
           text_is_one_line(value, length) && !strchr(value, ';');
}

static void put(Jar *jar, Cookie cookie) {
    size_t at = 0;
    while (at < jar->count && (strcmp(jar->items[at].name, cookie.name) != 0 ||
                               strcasecmp(jar->items[at].origin, cookie.origin) != 0))
        at++;
    if (at == jar->count)
        jar->items = array_with_room(jar->items, jar->count++, &jar->capacity, sizeof cookie);
    jar->items[at] = cookie;
}

bool jar_fill(Jar *jar, const insdog_value *mapping, const char *origin) {
    for (size_t i = 0; i < insdog->length(mapping); i++) {
        const char *name = insdog->key(mapping, i);
        const insdog_value *value = insdog->item(mapping, i);
        if (insdog->kind(value) == INSDOG_NULL)
            continue;
        if (insdog->kind(value) >= INSDOG_LIST)
            return REFUSE("'%s' in 'cookies' must be text", name);
        if (!can_be_sent(name, insdog->text(value), insdog->length(value)))
            return REFUSE("the cookie %s cannot be sent: it needs a name without '=', and may hold "
                          "no ';', line break or other control character",
                          insdog->json(insdog->make_text(name)));
        put(jar, (Cookie){origin, name, insdog->text(value)});
    }
    return true;
}

/* Reads `name=value` up to the next `;`, and moves past that. Without `=`, the value is NULL. */
static Field take_pair(const char **cursor) {
    const char *start = *cursor;
    size_t length = strcspn(start, ";");
    size_t name_length = strcspn(start, "=;");
    *cursor += length + (start[length] == ';');
    Field pair = {.name = text_trimmed(start, name_length)};
    if (name_length < length) {
        pair.value = text_trimmed(start + name_length + 1, length - name_length - 1);
        pair.length = strlen(pair.value);
    }
    return pair;
}

/* Max-Age overrides Expires. */
static bool has_expired(const char *attributes) {
    bool is_past = false;
    while (*attributes) {
        Field attribute = take_pair(&attributes);
        if (attribute.length && strcasecmp(attribute.name, "max-age") == 0) {
            char *end = NULL;
            long seconds = strtol(attribute.value, &end, 10);
            if (!*end)
                return seconds <= 0;
        } else if (attribute.length && strcasecmp(attribute.name, "expires") == 0) {
            time_t date = curl_getdate(attribute.value, NULL);
            is_past = date != -1 && date <= time(NULL);
        }
    }
    return is_past;
}

void jar_update(Jar *jar, const char *origin, const Fields *headers) {
    for (size_t i = 0; i < headers->count; i++) {
        if (strcasecmp(headers->items[i].name, "set-cookie") != 0)
            continue;
        const char *rest = headers->items[i].value;
        Field pair = take_pair(&rest);
        if (pair.value && can_be_sent(pair.name, pair.value, pair.length))
            put(jar, (Cookie){origin, pair.name, has_expired(rest) ? NULL : pair.value});
    }
}

void jar_write(const Jar *jar, const char *origin, Text *header) {
    for (size_t i = 0; i < jar->count; i++) {
        Cookie cookie = jar->items[i];
        if (cookie.value && strcasecmp(cookie.origin, origin) == 0)
            TEXT_ADD(header, header->length ? "; " : "", cookie.name, "=", cookie.value);
    }
}

static bool is_overridden(const Jar *jar, size_t index) {
    for (size_t later = index + 1; later < jar->count; later++)
        if (jar->items[later].value && strcmp(jar->items[later].name, jar->items[index].name) == 0)
            return true;
    return false;
}

const insdog_value *jar_to_value(const Jar *jar) {
    insdog_value *mapping = insdog->make_map();
    for (size_t i = 0; i < jar->count; i++)
        if (jar->items[i].value && !is_overridden(jar, i))
            insdog->put(mapping, jar->items[i].name, insdog->make_text(jar->items[i].value));
    return mapping;
}
