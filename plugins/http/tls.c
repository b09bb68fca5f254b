#include "tls.h"

#include "options.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { MOST_PEM_MIB = 16, DER_SEQUENCE = 0x30, DER_LONG_LENGTH = 0x80, DAY = 24 * 60 * 60 };

/* Adds the file that the option names, if it is given. */
static bool read_pem(const char *option, Text *content) {
    const char *path = NULL;
    if (!option_line(option, &path) || (path && !option_check_file(option, path)))
        return false;
    if (!path)
        return true;
    FILE *file = fopen(path, "re");
    if (!file)
        return REFUSE("cannot read '%s' for '%s': %s", path, option, strerror(errno));
    size_t before = content->length;
    char block[BUFSIZ];
    for (size_t got = 0;
         content->length <= MOST_PEM_MIB << 20 && (got = fread(block, 1, sizeof block, file));)
        text_add_bytes(content, block, got);
    bool is_whole = feof(file);
    (void)fclose(file);
    if (!is_whole)
        return REFUSE("cannot read all of '%s' for '%s', whose limit is %d MiB", path, option,
                      MOST_PEM_MIB);
    if (content->length == before)
        return REFUSE("'%s' for '%s' is empty", path, option);
    TEXT_ADD(content, "\n");
    return true;
}

bool tls_read_options(Tls *tls) {
    if (!option_given("cert_file") && (option_given("key_file") || option_given("key_password")))
        return REFUSE("'key_file' and 'key_password' need a 'cert_file'");
    if (!option_flag("insecure", &tls->is_insecure) || !read_pem("ca_file", &tls->authorities) ||
        !read_pem("cert_file", &tls->identity) || !read_pem("key_file", &tls->identity) ||
        !option_line("key_password", &tls->key_password))
        return false;
    const char *start = tls->identity.data;
    tls->is_pkcs12 = start && start[0] == DER_SEQUENCE && (start[1] & DER_LONG_LENGTH);
    if (tls->is_pkcs12 && option_given("key_file"))
        return REFUSE("a 'cert_file' that is not PEM must be PKCS#12, which takes no 'key_file'");
    tls->wants_certificate = insdog->reads_result("certificate");
    /* Of the three, libcurl compares only the certificate before it reuses a connection. The
     * readers of PEM and PKCS#12 skip this line. */
    if (tls->key_password)
        TEXT_ADD(&tls->identity, "# ", tls->key_password, "\n");
    return true;
}

static CURLcode set_blob(CURL *handle, CURLoption option, const Text *content) {
    struct curl_blob blob = {content->data, content->length, CURL_BLOB_COPY};
    return curl_easy_setopt(handle, option, &blob);
}

/* In the latest transfer's handshake. libcurl tells of that only in its trace. */
static bool was_asked_for_identity;

static int watch_handshake(CURL *handle, curl_infotype type, char *text, size_t size,
                           void *context) {
    (void)handle, (void)context;
    static const char sign[] = "Request CERT";
    was_asked_for_identity |= type == CURLINFO_TEXT && memmem(text, size, sign, strlen(sign));
    return 0;
}

static const char *explain_key(const Tls *tls) {
    if (!strstr(tls->identity.data, "ENCRYPTED"))
        return "there is no key that fits the client certificate; name it in 'key_file'";
    return tls->key_password ? "'key_password' is wrong, or the key is another certificate's"
                             : "the key is encrypted; give its 'key_password'";
}

const char *tls_explain(const Tls *tls, bool shows_identity, CURLcode code, const char *detail) {
    if (tls->is_pkcs12 && strstr(detail, "check password"))
        return "'key_password' is missing or wrong, or the file has a cipher that OpenSSL has "
               "retired";
    if (tls->identity.length && strstr(detail, "private key"))
        return explain_key(tls);
    bool was_dropped = code == CURLE_SSL_CONNECT_ERROR || code == CURLE_SEND_ERROR ||
                       code == CURLE_RECV_ERROR || code == CURLE_GOT_NOTHING;
    if (!was_asked_for_identity || !was_dropped)
        return NULL;
    if (!tls->identity.length)
        return "the server asked for a client certificate; name one in 'cert_file'";
    return shows_identity ? "the server ended the connection after it got the client certificate"
                          : "the server asked for a client certificate, which does not follow a "
                            "redirect to another origin";
}

CURLcode tls_apply(const Tls *tls, bool shows_identity, CURL *handle) {
    was_asked_for_identity = false;
    curl_easy_setopt(handle, CURLOPT_DEBUGFUNCTION, watch_handshake);
    curl_easy_setopt(handle, CURLOPT_VERBOSE, 1L);
    if (tls->wants_certificate) { /* libcurl tells of it only after a full handshake */
        curl_easy_setopt(handle, CURLOPT_CERTINFO, 1L);
        curl_easy_setopt(handle, CURLOPT_FRESH_CONNECT, 1L);
        curl_easy_setopt(handle, CURLOPT_SSL_SESSIONID_CACHE, 0L);
    }
    CURLcode code = CURLE_OK;
    if (tls->is_insecure) {
        curl_easy_setopt(handle, CURLOPT_SSL_VERIFYPEER, 0L);
        curl_easy_setopt(handle, CURLOPT_SSL_VERIFYHOST, 0L);
    } else if (tls->authorities.length) {
        curl_easy_setopt(handle, CURLOPT_CAPATH, NULL);
        code = set_blob(handle, CURLOPT_CAINFO_BLOB, &tls->authorities);
    }
    if (code != CURLE_OK || !shows_identity || !tls->identity.length)
        return code;
    /* Without any password, OpenSSL would ask for one on the terminal. */
    curl_easy_setopt(handle, CURLOPT_KEYPASSWD, tls->key_password ? tls->key_password : "");
    code = set_blob(handle, CURLOPT_SSLCERT_BLOB, &tls->identity);
    if (tls->is_pkcs12)
        return code == CURLE_OK ? curl_easy_setopt(handle, CURLOPT_SSLCERTTYPE, "P12") : code;
    return code == CURLE_OK ? set_blob(handle, CURLOPT_SSLKEY_BLOB, &tls->identity) : code;
}

/* Empty if the certificate lacks it. */
static const char *certificate_field(const struct curl_slist *lines, const char *label) {
    while (lines && !text_starts_with(lines->data, label))
        lines = lines->next;
    return lines ? lines->data + strlen(label) : "";
}

static const insdog_value *date_value(time_t date) {
    char text[sizeof "2000-01-01T00:00:00Z"];
    return date != -1 && strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime(&date))
               ? insdog->make_text(text)
               : NULL;
}

const insdog_value *tls_certificate(CURL *handle) {
    struct curl_certinfo *chain = NULL;
    if (curl_easy_getinfo(handle, CURLINFO_CERTINFO, &chain) || !chain || !chain->num_of_certs)
        return NULL;
    const struct curl_slist *lines = chain->certinfo[0];
    time_t end = curl_getdate(certificate_field(lines, "Expire date:"), NULL);
    time_t left = end - time(NULL);
    insdog_value *fields = insdog->make_map();
    insdog->put(fields, "subject", insdog->make_text(certificate_field(lines, "Subject:")));
    insdog->put(fields, "issuer", insdog->make_text(certificate_field(lines, "Issuer:")));
    insdog->put(fields, "serial_number",
                insdog->make_text(certificate_field(lines, "Serial Number:")));
    insdog->put(fields, "starts",
                date_value(curl_getdate(certificate_field(lines, "Start date:"), NULL)));
    insdog->put(fields, "expires", date_value(end));
    insdog->put(fields, "days_left", insdog->make_integer(left / DAY - (left % DAY < 0)));
    return fields;
}
