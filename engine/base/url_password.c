#include "base/url_password.h"

#include "base/text.h"

#include <string.h>

#define URL_ENDS " \t\r\n"

/* The login ends at the last `@` before the path. A colon and an `@` further on may belong to a
 * port and a path, and two such URLs can name different servers. */
static const char *write_login(Buffer *out, const char *authority) {
    const char *end = memrchr(authority, '@', strcspn(authority, "/?#" URL_ENDS));
    if (!end)
        return authority;
    const char *colon = memchr(authority, ':', (size_t)(end - authority));
    buffer_add(out, authority, (size_t)((colon ? colon : end) - authority));
    return end;
}

/* Writes up to the value of the URL's last password field, and returns the text after it. */
static const char *write_query(Buffer *out, const char *at) {
    const char *end = at + strcspn(at, URL_ENDS);
    for (const char *field = at; (field = strpbrk(field, "?&;")) && field < end;) {
        field++;
        if (strncasecmp(field, "password=", strlen("password=")) != 0)
            continue;
        buffer_add(out, at, (size_t)(field - at) + strlen("password="));
        at = field += strcspn(field, "&;#" URL_ENDS);
    }
    return at;
}

static Buffer without_passwords(const char *text) {
    Buffer out = {0};
    for (const char *mark; (mark = strstr(text, "://"));) {
        const char *authority = mark + strlen("://");
        buffer_add(&out, text, (size_t)(authority - text));
        text = write_query(&out, write_login(&out, authority));
    }
    buffer_add_text(&out, text);
    return out;
}

bool text_equal_but_for_url_passwords(const char *left, const char *right) {
    Buffer one = without_passwords(left);
    Buffer other = without_passwords(right);
    bool are_equal = text_equal(buffer_text(&one), buffer_text(&other));
    buffer_free(&one);
    buffer_free(&other);
    return are_equal;
}

bool value_has_url_password(const Value *value) {
    if (value_is_scalar(value)) {
        if (!strstr(value->text, "://"))
            return false;
        Buffer rest = without_passwords(value->text);
        bool has_password = rest.length != strlen(value->text);
        buffer_free(&rest);
        return has_password;
    }
    for (size_t i = 0; i < value->length; i++)
        if (value_has_url_password(value->kind == VALUE_MAP ? value_at(value, i) : value->items[i]))
            return true;
    return false;
}
