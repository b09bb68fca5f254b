#include "request.h"

#include "defaults.h"
#include "options.h"
#include "response.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { DEFAULT_MAX_REDIRECTS = 20 };

static bool read_url(Request *request) {
    if (!defaults_read_url(&request->url, &request->takes_defaults))
        return false;
    request->home = request->url.origin;
    return true;
}

static bool read_method(Request *request) {
    const char *written = body_exists(&request->body) ? "POST" : "GET";
    if (!option_line("method", &written))
        return false;
    if (!text_is_token(written))
        return REFUSE("'%s' is not an HTTP method", written);
    char *method = text_trimmed(written, strlen(written));
    for (char *at = method; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    request->method = method;
    return strcmp(method, "HEAD") != 0 || !body_exists(&request->body) ||
           REFUSE("a HEAD request cannot have a body");
}

static bool read_headers(Request *request) {
    const insdog_value *headers = NULL;
    if (!defaults_read_mapping("headers", request->takes_defaults, &headers) ||
        !value_headers(headers, &request->headers))
        return false;
    for (size_t i = 0; i < request->headers.count; i++) {
        Field *header = &request->headers.items[i];
        if (header->value && strcasecmp(header->name, "Content-Type") == 0 &&
            defaults_gave_header(header->name) && !body_suits_type(&request->body, header->value))
            *header = (Field){header->name, request->body.content_type,
                              strlen(request->body.content_type)};
        if (header->value) {
            header->value = text_trimmed(header->value, header->length);
            header->length = strlen(header->value);
        }
    }
    return true;
}

static bool add_basic_auth(Request *request, const char *user, const char *password) {
    request->password = password;
    return headers_add_basic_auth(&request->headers, user, password);
}

static bool read_digest(Request *request, const insdog_value *given) {
    static const char *const keys[] = {"user", "password", NULL};
    if ((insdog->kind(given) == INSDOG_MAP && !value_has_only(given, "auth.digest", keys)) ||
        !value_line(insdog->get(given, "user"), "auth.digest.user", &request->digest_user) ||
        !value_line(insdog->get(given, "password"), "auth.digest.password", &request->password))
        return false;
    return request->digest_user || REFUSE("'auth.digest' takes 'user' and 'password'");
}

/* The loader checks `auth` only if it is written out, and not if it comes from a variable. */
static bool read_auth(Request *request) {
    static const char *const keys[] = {"user", "password", "bearer", "digest", "aws", NULL};
    const insdog_value *auth = NULL;
    bool has_header = fields_find(&request->headers, "Authorization");
    bool has_own_login = has_header || (request->url.user && !option_given("auth"));
    if (!defaults_read_mapping("auth", request->takes_defaults && !has_own_login, &auth))
        return false;
    if (!auth)
        return has_header || !request->url.user ||
               add_basic_auth(request, request->url.user, request->url.password);
    const char *user = "";
    const char *password = NULL;
    const char *bearer = NULL;
    if (!value_has_only(auth, "auth", keys) ||
        !value_line(insdog->get(auth, "user"), "auth.user", &user) ||
        !value_line(insdog->get(auth, "password"), "auth.password", &password) ||
        !value_line(insdog->get(auth, "bearer"), "auth.bearer", &bearer))
        return false;
    if (has_header)
        return REFUSE("give 'auth' or an Authorization header, not both");
    if (insdog->get(auth, "user") &&
        insdog->length(auth) == (insdog->get(auth, "password") ? 2 : 1))
        return add_basic_auth(request, user, password);
    if (insdog->length(auth) != 1 || insdog->get(auth, "password"))
        return REFUSE("'auth' takes 'user' and 'password', or else 'bearer', 'digest' or 'aws'");
    if (insdog->get(auth, "digest"))
        return read_digest(request, insdog->get(auth, "digest"));
    if (insdog->get(auth, "aws"))
        return aws_read(&request->aws, insdog->get(auth, "aws"), &request->body);
    if (!bearer)
        return REFUSE("'auth.bearer' is empty");
    fields_add(&request->headers, "Authorization", insdog->format("Bearer %s", bearer));
    return true;
}

static bool read_max_redirects(Request *request) {
    const insdog_value *given = option_given("max_redirects");
    request->max_redirects = given ? insdog->integer(given, -1) : DEFAULT_MAX_REDIRECTS;
    return request->max_redirects >= 0 || REFUSE("'max_redirects' must be 0 or more");
}

bool request_read_options(Request *request, Credentials *logins) {
    const insdog_value *cookies = NULL;
    *request = (Request){.follows_redirects = true};
    bool is_read = read_url(request) && body_read_options(&request->body) && read_method(request) &&
                   read_headers(request) && read_auth(request);
    credentials_add_login(logins, request->password);
    credentials_add_login(logins, request->aws.secret_key);
    credentials_add_login(logins, request->aws.session_token);
    return is_read && route_read_options(&request->route, request->takes_defaults, logins) &&
           read_max_redirects(request) &&
           defaults_read_mapping("cookies", request->takes_defaults, &cookies) &&
           jar_fill(&request->jar, cookies, request->home) &&
           option_flag("follow_redirects", &request->follows_redirects) &&
           tls_read_options(&request->tls);
}

/* Any other header may hold a credential, under whatever name the service chose. */
static bool may_go_anywhere(const char *header) {
    static const char *const harmless[] = {"Accept",           "Accept-Charset",
                                           "Accept-Encoding",  "Accept-Language",
                                           "Cache-Control",    "Content-Encoding",
                                           "Content-Language", "Content-Type",
                                           "Pragma",           "Range",
                                           "User-Agent",       NULL};
    return text_is_among(header, harmless);
}

bool request_is_home(const Request *request) {
    return strcasecmp(request->url.origin, request->home) == 0;
}

Fields request_headers(const Request *request) {
    bool is_home = request_is_home(request);
    Fields sent = {0};
    Text cookies = {0};
    for (size_t i = 0; i < request->headers.count; i++) {
        Field header = request->headers.items[i];
        if (!is_home && !may_go_anywhere(header.name))
            continue;
        if (header.length && strcasecmp(header.name, "Cookie") == 0)
            TEXT_ADD(&cookies, cookies.length ? "; " : "", header.value);
        else
            fields_add(&sent, header.name, header.value);
    }
    jar_write(&request->jar, &request->url, &cookies);
    if (cookies.length)
        fields_add(&sent, "Cookie", cookies.data);
    if (request->body.content_type && !fields_find(&sent, "Content-Type"))
        fields_add(&sent, "Content-Type", request->body.content_type);
    if (is_home && request->aws.access_key)
        aws_sign(&request->aws, request->method, &request->url, &request->body, &sent);
    return sent;
}

static void become_get(Request *request) {
    Fields kept = {0};
    for (size_t i = 0; i < request->headers.count; i++) {
        Field header = request->headers.items[i];
        if (strncasecmp(header.name, "Content-", strlen("Content-")) != 0 &&
            strcasecmp(header.name, "Transfer-Encoding") != 0)
            fields_add(&kept, header.name, header.value);
    }
    request->method = "GET";
    request->headers = kept;
    request->body = (Body){0};
}

bool request_redirect(Request *request, long status, const char *location) {
    bool is_post = strcmp(request->method, "POST") == 0;
    if ((status == SEE_OTHER && strcmp(request->method, "HEAD") != 0) ||
        (is_post && (status == MOVED_PERMANENTLY || status == FOUND)))
        become_get(request);
    return url_follow(&request->url, location);
}
