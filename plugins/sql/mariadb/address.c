#include "address.h"

#include "../passwords.h"
#include "../text.h"

#include <insdog/plugin.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PORT = 3306, HIGHEST_PORT = 65535 };

/* Ends the text at the first `sign`. Gives what came after it, or NULL. */
static char *cut(char *text, char sign) {
    char *at = text ? strchr(text, sign) : NULL;
    if (at)
        *at++ = '\0';
    return at;
}

static const char *decoded(const char *part) {
    return part && *part ? text_percent_decoded(part, strchr(part, '\0')) : NULL;
}

/* Each read_ function gives NULL, or what is wrong. It quotes nothing, which may be a password. */

static const char *read_options(Address *address, char *options) {
    for (char *name = options, *next = NULL; name && *name; name = next) {
        next = cut(name, '&');
        const char *value = decoded(cut(name, '='));
        if (!value)
            return "an option has no value";
        if (strcmp(name, "socket") == 0)
            address->socket = value;
        else if (strcmp(name, "ssl_ca") == 0)
            address->ssl_ca = value;
        else if (strcmp(name, "local_infile") == 0 && strcmp(value, "true") == 0)
            address->allows_local_files = true;
        else if (strcmp(name, "local_infile") != 0 || strcmp(value, "false") != 0)
            return "its options are socket=PATH, ssl_ca=PATH and local_infile=true or false";
    }
    return NULL;
}

static const char *read_server(Address *address, char *host) {
    char *rest = *host == '[' ? cut(++host, ']') : host;
    const char *port = cut(rest, ':');
    address->host = decoded(host);
    if (!rest || (rest != host && *rest) || (!address->host && !address->socket))
        return "it names no host";
    unsigned long number = port ? strtoul(port, NULL, 10) : DEFAULT_PORT;
    if (!number || number > HIGHEST_PORT || (port && port[strspn(port, "0123456789")]))
        return "its port is not a number from 1 to 65535";
    address->port = (unsigned)number;
    return NULL;
}

bool address_read(Address *address, const char *url) {
    char *login = insdog->allocate(strlen(url));
    const char *start = strstr(url, "://") + strlen("://");
    memcpy(login, start, strlen(start) + 1);
    char *options = cut(login, '?');
    *address = (Address){.database = decoded(cut(login, '/'))};
    char *server = cut(login, '@');
    if (server) {
        address->password = decoded(cut(login, ':'));
        address->user = decoded(login);
    }
    const char *problem = strstr(url, "%00") ? "it holds a NUL" : read_options(address, options);
    if (!problem)
        problem = read_server(address, server ? server : login);
    if (problem) {
        passwords_mask_malformed(url);
        insdog->error("'db' is not a valid URL: %s; percent-encode any @ / ? or %% in a password",
                      problem);
    }
    return !problem;
}
