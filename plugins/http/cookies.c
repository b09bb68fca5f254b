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

static bool path_covers(const char *path, const char *requested) {
    size_t length = strlen(path);
    return strncmp(path, requested, length) == 0 &&
           (path[length - 1] == '/' || !requested[length] || requested[length] == '/');
}

/* A cookie of unknown path was sent to `requested`, so it is taken to have a path that covers that.
 */
static bool replaces(Cookie fresh, Cookie old, const char *requested) {
    if (strcmp(old.name, fresh.name) != 0 || strcasecmp(old.origin, fresh.origin) != 0)
        return false;
    if (!old.path)
        return path_covers(fresh.path, requested);
    return strcmp(old.path, fresh.path) == 0 && strcasecmp(old.domain, fresh.domain) == 0;
}

static void add(Jar *jar, Cookie cookie) {
    jar->items = array_with_room(jar->items, jar->count, &jar->capacity, sizeof cookie);
    jar->items[jar->count++] = cookie;
}

static void put(Jar *jar, Cookie cookie, const char *requested) {
    for (size_t i = 0; i < jar->count; i++) {
        if (replaces(cookie, jar->items[i], requested)) {
            jar->items[i] = cookie;
            return;
        }
    }
    add(jar, cookie);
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
        add(jar, (Cookie){.origin = origin, .name = name, .value = insdog->text(value)});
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

static Cookie read_cookie(const Url *url, Field pair, const char *attributes) {
    const char *slash = strrchr(url->path, '/');
    Cookie cookie = {.origin = url->origin,
                     .name = pair.name,
                     .value = has_expired(attributes) ? NULL : pair.value,
                     .domain = url->host,
                     .path = slash && slash > url->path
                                 ? text_copy(url->path, (size_t)(slash - url->path))
                                 : "/"};
    while (*attributes) {
        Field attribute = take_pair(&attributes);
        if (attribute.length && strcasecmp(attribute.name, "domain") == 0) {
            cookie.domain = attribute.value + (*attribute.value == '.');
        } else if (attribute.length && strcasecmp(attribute.name, "path") == 0 &&
                   *attribute.value == '/') {
            cookie.path = attribute.value;
            cookie.is_confined = true;
        }
    }
    return cookie;
}

void jar_update(Jar *jar, const Url *url, const Fields *headers) {
    for (size_t i = 0; i < headers->count; i++) {
        if (strcasecmp(headers->items[i].name, "set-cookie") != 0)
            continue;
        const char *rest = headers->items[i].value;
        Field pair = take_pair(&rest);
        if (pair.value)
            fields_add(&jar->received, pair.name, headers->items[i].value);
        if (pair.value && can_be_sent(pair.name, pair.value, pair.length))
            put(jar, read_cookie(url, pair, rest), url->path);
    }
}

static bool goes_to(Cookie cookie, const Url *url) {
    return cookie.value && strcasecmp(cookie.origin, url->origin) == 0 &&
           (!cookie.is_confined || path_covers(cookie.path, url->path));
}

/* How closely the cookie belongs to the URL: by the length of its path, if that covers the URL's.
 */
static size_t closeness(Cookie cookie, const Url *url) {
    return cookie.path && path_covers(cookie.path, url->path) ? strlen(cookie.path) : 0;
}

/* Of namesakes only the closest is sent: it is the one that a browser puts first. */
static bool has_closer_namesake(const Jar *jar, Cookie cookie, const Url *url) {
    for (size_t i = 0; i < jar->count; i++)
        if (strcmp(jar->items[i].name, cookie.name) == 0 && goes_to(jar->items[i], url) &&
            closeness(jar->items[i], url) > closeness(cookie, url))
            return true;
    return false;
}

void jar_write(const Jar *jar, const Url *url, Text *header) {
    for (size_t i = 0; i < jar->count; i++) {
        Cookie cookie = jar->items[i];
        if (goes_to(cookie, url) && !has_closer_namesake(jar, cookie, url))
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

static const insdog_value *details_of(const char *header) {
    static const struct {
        const char *key;
        const char *attribute;
        int kind;
    } known[] = {{"path", "Path", INSDOG_TEXT},          {"domain", "Domain", INSDOG_TEXT},
                 {"secure", "Secure", INSDOG_BOOL},      {"http_only", "HttpOnly", INSDOG_BOOL},
                 {"same_site", "SameSite", INSDOG_TEXT}, {"max_age", "Max-Age", INSDOG_NUMBER},
                 {"expires", "Expires", INSDOG_TEXT}};
    insdog_value *details = insdog->make_map();
    insdog->put(details, "value", insdog->make_text(take_pair(&header).value));
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const char *text = NULL;
        for (const char *rest = header; *rest;) {
            Field pair = take_pair(&rest);
            if (strcasecmp(pair.name, known[i].attribute) == 0)
                text = pair.value ? pair.value : "";
        }
        if (known[i].kind == INSDOG_BOOL)
            text = text ? "true" : "false";
        const insdog_value *parsed = text ? insdog->parse_json(text, strlen(text)) : NULL;
        insdog->put(details, known[i].key,
                    insdog->kind(parsed) == known[i].kind && known[i].kind != INSDOG_TEXT
                        ? parsed
                        : insdog->make_text(text));
    }
    return details;
}

const insdog_value *jar_details(const Jar *jar) {
    insdog_value *mapping = insdog->make_map();
    for (size_t i = jar->received.count; i--;) {
        Field cookie = jar->received.items[i];
        if (!insdog->get(mapping, cookie.name))
            insdog->put(mapping, cookie.name, details_of(cookie.value));
    }
    return mapping;
}
