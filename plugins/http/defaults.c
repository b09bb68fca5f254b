#include "defaults.h"

#include "options.h"

#include <string.h>
#include <strings.h>

static bool has_key(const insdog_value *mapping, const char *key, bool in_any_case) {
    for (size_t i = 0; i < insdog->length(mapping); i++)
        if ((in_any_case ? strcasecmp : strcmp)(insdog->key(mapping, i), key) == 0)
            return true;
    return false;
}

static bool is_of_basic_auth(const char *key) {
    return strcmp(key, "user") == 0 || strcmp(key, "password") == 0;
}

/* Whether the step's own options leave no room for that key of the option's default. */
static bool is_overridden(const char *name, const insdog_value *own, const char *key) {
    bool is_header = strcmp(name, "headers") == 0;
    if (has_key(own, key, is_header))
        return true;
    if (is_header)
        return strcasecmp(key, "Authorization") == 0 && option_given("auth");
    return strcmp(name, "auth") == 0 && own &&
           (!is_of_basic_auth(key) ||
            (insdog->length(own) && !is_of_basic_auth(insdog->key(own, 0))));
}

bool defaults_gave_header(const char *name) {
    return !has_key(option_given("headers"), name, true);
}

bool defaults_read_mapping(const char *name, bool takes_defaults, const insdog_value **mapping) {
    const insdog_value *fallback = NULL;
    if (!option_mapping(name, mapping) ||
        (takes_defaults && !option_mapping(insdog->format("defaults.%s", name), &fallback)))
        return false;
    if (!fallback)
        return true;
    insdog_value *merged = insdog->make_map();
    for (size_t i = 0; i < insdog->length(fallback); i++)
        if (!is_overridden(name, *mapping, insdog->key(fallback, i)))
            insdog->put(merged, insdog->key(fallback, i), insdog->item(fallback, i));
    for (size_t i = 0; i < insdog->length(*mapping); i++)
        insdog->put(merged, insdog->key(*mapping, i), insdog->item(*mapping, i));
    *mapping = merged;
    return true;
}

/* The path is appended as text, so that not even `//host` can change the origin. */
static bool follow_base(const char *base, Url *parsed, const char **written) {
    if (**written != '/')
        return true;
    if (!base)
        return REFUSE("a URL must start with http:// or https://, unless there is a 'base_url'");
    if (!url_parse(base, NULL, parsed))
        return false;
    if (strpbrk(base, "?#"))
        return REFUSE("'base_url' cannot have a '?' or '#'; give its fields in 'query'");
    size_t length = strlen(base);
    while (base[length - 1] == '/')
        length--;
    Text whole = {0};
    text_add_bytes(&whole, base, length);
    TEXT_ADD(&whole, *written);
    *written = whole.data;
    return true;
}

/* A field that the URL itself has wins over a default one. */
static bool url_has_field(const char *url, const char *name) {
    Text key = {0};
    TEXT_ADD(&key, "");
    text_add_escaped(&key, name, strlen(name), "-._~");
    for (const char *at = strchr(url, '?'); at; at = strchr(at + 1, '&'))
        if (strcspn(at + 1, "=&") == key.length && strncmp(at + 1, key.data, key.length) == 0)
            return true;
    return false;
}

static bool read_query(const Url *url, bool takes_defaults, Text *encoded) {
    const insdog_value *query = NULL;
    Fields fields = {0};
    if (!defaults_read_mapping("query", takes_defaults, &query) ||
        !value_fields(query, "query", &fields))
        return false;
    for (Field *field = fields.items; field && field < fields.items + fields.count; field++)
        if (!has_key(option_given("query"), field->name, false) &&
            url_has_field(url->text, field->name))
            field->value = NULL;
    fields_encode(&fields, encoded);
    return true;
}

/* A test of path traversal would pass for the wrong reason if its path were tidied unnoticed.
 * `url` comes parsed without the query. Only a segment that starts with a dot can be tidied. */
static bool choose_path(const char *written, const char *query, Url *url) {
    bool is_as_is = false;
    Url as_is = {0};
    if (!option_flag("path_as_is", &is_as_is) || (query && !url_parse(written, query, url)))
        return false;
    if (!strstr(written, "/.") && !strstr(written, "/%2"))
        return true;
    if (!url_parse_as_is(written, query, &as_is))
        return false;
    if (is_as_is)
        *url = as_is;
    else if (!option_given("path_as_is") && strcmp(as_is.path, url->path) != 0)
        insdog->warn("the path %s is sent as %s; set 'path_as_is' to true to send it as written, "
                     "or to false if this is meant",
                     as_is.path, url->path);
    return true;
}

bool defaults_read_url(Url *url, bool *takes_defaults) {
    const char *written = "";
    const char *default_base = NULL;
    if (!option_line("url", &written) || !option_line("defaults.base_url", &default_base))
        return false;
    const char *base = default_base;
    Url home = {0};
    if (!option_line("base_url", &base) || !follow_base(base, &home, &written) ||
        !url_parse(written, NULL, url))
        return false;
    const char *trusted = default_base ? default_base : base;
    bool is_parsed = home.text && trusted == base;
    if (trusted && !is_parsed && !url_parse(trusted, NULL, &home))
        return false;
    *takes_defaults = !trusted || strcasecmp(home.origin, url->origin) == 0;
    Text query = {0};
    return read_query(url, *takes_defaults, &query) && choose_path(written, query.data, url);
}
