#include "passwords.h"

#include "text.h"

#include <insdog/plugin.h>
#include <string.h>

static void mask(const char *from, const char *to) {
    insdog->add_secret(text_copy(from, (size_t)(to - from)));
    insdog->add_secret(text_percent_decoded(from, to));
}

static void mask_options(const char *url) {
    for (const char *at = url; (at = strstr(at, "password="));) {
        at += strlen("password=");
        mask(at, at + strcspn(at, "&"));
    }
}

bool passwords_mask(const char *url) {
    mask_options(url);
    const char *user = strstr(url, "://");
    if (!user)
        return true;
    user += strlen("://");
    const char *path = user + strcspn(user, "/");
    const char *options = path + strcspn(path, "?");
    const char *last_at = memrchr(user, '@', (size_t)(options - user));
    const char *colon = last_at ? memchr(user, ':', (size_t)(last_at - user)) : NULL;
    if (!colon)
        return true;
    mask(colon + 1, last_at);
    bool is_clear = last_at == strpbrk(user, "@/");
    if (is_clear)
        return true;
    passwords_mask_malformed(url);
    insdog->error("in a name or a password in 'db', write @ as %%40 and / as %%2F");
    return false;
}

void passwords_mask_malformed(const char *url) {
    const char *scheme_end = strstr(url, ":/");
    const char *colon = strchr(scheme_end ? scheme_end + 1 : url, ':');
    const char *last_at = strrchr(url, '@');
    if (colon && last_at && colon < last_at)
        mask(colon + 1, last_at);
    else if (colon && !last_at && colon[1 + strspn(colon + 1, "0123456789")] != '/')
        mask(colon + 1, colon + 1 + strcspn(colon + 1, "/"));
    const char *option = strcasestr(url, "password=");
    if (option)
        mask(option + strlen("password="), strchr(option, '\0'));
}
