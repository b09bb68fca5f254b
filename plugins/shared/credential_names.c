#include "credential_names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool word_is_credential(const char *word, size_t length) {
    /* These may also end a longer word, as in PGPASSWORD. */
    static const char *const endings[] = {"token",      "secret",     "password",    "passwd",
                                          "passphrase", "credential", "credentials", "apikey",
                                          "accesskey",  "secretkey",  "privatekey",  NULL};
    static const char *const words[] = {"key", "pass",   "pwd",     "auth",          "pat",
                                        "jwt", "cookie", "secrets", "authorization", NULL};
    for (const char *const *ending = endings; *ending; ending++) {
        size_t size = strlen(*ending);
        if (size <= length && strncasecmp(word + length - size, *ending, size) == 0)
            return true;
    }
    for (const char *const *known = words; *known; known++)
        if (strlen(*known) == length && strncasecmp(word, *known, length) == 0)
            return true;
    return false;
}

bool name_looks_like_credential(const char *name) {
    for (const char *word = name; *word;) {
        size_t length = 0;
        while (isalpha((unsigned char)word[length]) &&
               !(length && islower((unsigned char)word[length - 1]) &&
                 isupper((unsigned char)word[length])))
            length++;
        if (word_is_credential(word, length))
            return true;
        word += length ? length : 1;
    }
    return false;
}
