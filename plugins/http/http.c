/* The act `http`: a request, the redirects that it meets, and the last response as results. */
#include "../shared/clock.h"
#include "charset.h"
#include "contract.h"
#include "transcript.h"
#include "transfer.h"

#include <string.h>

typedef struct Exchange {
    Request request;
    Response response;
    Transcript transcript;
    insdog_value *redirects;
} Exchange;

/* Gives NULL, or why there is no whole response. */
static const char *send_once(Exchange *exchange) {
    Request *request = &exchange->request;
    Response *response = &exchange->response;
    Fields headers = request_headers(request);
    transcript_add_request(&exchange->transcript, request, &headers);
    response_clear(response);
    const char *problem = transfer(request, &headers, response);
    transcript_add_response_head(&exchange->transcript, response);
    jar_update(&request->jar, &request->url, &response->headers);
    const char *version = request->route.version;
    if (!problem && version && strcmp(version, "2") == 0 &&
        strcmp(response_version(response), version) != 0)
        return insdog->format("the server answered in HTTP/%s, not HTTP/2",
                              response_version(response));
    return problem;
}

static bool give_up(Exchange *exchange, const char *problem) {
    download_close(&exchange->response.download, false); /* its own failure is the one to tell */
    if (!insdog->time_left())                            /* the program words that failure itself */
        TEXT_ADD(&exchange->transcript.text, "(", problem, ")\n");
    insdog->fail("%s", transcript_message(&exchange->transcript, &exchange->request, problem));
    return false;
}

static void note_redirect(Exchange *exchange) {
    insdog_value *redirect = insdog->make_map();
    insdog->put(redirect, "url", insdog->make_text(exchange->request.url.text));
    insdog->put(redirect, "status", insdog->make_integer(exchange->response.status));
    insdog->append(exchange->redirects, redirect);
}

static bool reach_last_response(Exchange *exchange) {
    for (long long redirects = 0;; redirects++) {
        const char *problem = send_once(exchange);
        if (problem)
            return give_up(exchange, problem);
        const char *location = response_location(&exchange->response);
        if (!location || !exchange->request.follows_redirects)
            return true;
        if (redirects == exchange->request.max_redirects)
            return give_up(exchange, insdog->format("more than %lld redirects", redirects));
        note_redirect(exchange);
        contract_check(&exchange->request, &exchange->response, true);
        if (!request_redirect(&exchange->request, exchange->response.status, location))
            return false;
    }
}

/* These are made only for a step that reads them. The program also needs `header_values` to warn of
 * a check on a header that was joined. */
static void give_details(const Exchange *exchange, bool has_joined_headers) {
    const Response *response = &exchange->response;
    if (has_joined_headers || insdog->reads_result("header_values"))
        insdog->set_result("header_values", response_headers_value(response, true));
    if (insdog->reads_result("cookie_details"))
        insdog->set_result("cookie_details", jar_details(&exchange->request.jar));
    if (insdog->reads_result("redirects"))
        insdog->set_result("redirects", exchange->redirects);
    if (insdog->reads_result("http_version"))
        insdog->set_result("http_version", insdog->make_text(response_version(response)));
    if (response->certificate)
        insdog->set_result("certificate", response->certificate);
}

static void give_results(const Exchange *exchange, int64_t microseconds) {
    const Response *response = &exchange->response;
    insdog->set_result("status", insdog->make_integer(response->status));
    const insdog_value *headers = response_headers_value(response, false);
    insdog->set_result("headers", headers);
    insdog->set_result("body", insdog->make_bytes(response->body.data, response->body.length));
    insdog->set_result("cookies", jar_to_value(&exchange->request.jar));
    insdog->set_result("duration_ms", insdog->make_integer(microseconds / 1000));
    insdog->set_result("url", insdog->make_text(exchange->request.url.text));
    insdog->set_result("size", insdog->make_integer(response->size));
    insdog->set_result("sha256", response_sha256_value(response));
    give_details(exchange, insdog->length(headers) < response->headers.count);
    if (response->is_cut)
        insdog->mark_cut("body");
    if (response->status >= FIRST_ERROR_STATUS)
        insdog->fail_unless_expected(
            "status", transcript_message(&exchange->transcript, &exchange->request,
                                         insdog->format("status %ld", response->status)));
}

static void distrust_size_and_hash(void) {
    const char *message = insdog->format(
        "the body is larger than the limit of %d MiB; add 'save_to' to download all of it",
        MOST_BODY_MIB);
    insdog->error_if_read("size", message);
    insdog->error_if_read("sha256", message);
}

static void conclude(Exchange *exchange, int64_t microseconds) {
    Response *response = &exchange->response;
    bool is_abandoned = response_is_abandoned(response);
    download_close(&response->download, true);
    const char *undecoded = charset_decode_body(response);
    give_results(exchange, microseconds);
    contract_check(&exchange->request, response, !undecoded);
    if (is_abandoned)
        distrust_size_and_hash();
    if (undecoded) {
        TEXT_ADD(&exchange->transcript.text, "(", undecoded, ")\n");
        insdog->error_if_read(
            "body",
            insdog->format(
                "%s, so it cannot be judged as text; use 'sha256' or 'save_to' for its bytes",
                undecoded));
    }
    transcript_add_response_body(&exchange->transcript, response);
}

static void http(void) {
    Exchange exchange = {.redirects = insdog->make_list()};
    if (!request_read_options(&exchange.request, &exchange.transcript.credentials) ||
        !download_open(&exchange.response.download))
        return;
    int64_t began = now_us();
    if (reach_last_response(&exchange))
        conclude(&exchange, now_us() - began);
    download_close(&exchange.response.download, false);
    transcript_explain(&exchange.transcript);
}

INSDOG_PLUGIN {
    insdog->add_act("http", http, INSDOG_OPENAPI, "Sends an HTTP request");
    insdog->add_option("method", 0, "default: GET, or POST if there is a body");
    insdog->add_option("url", INSDOG_REQUIRED | INSDOG_SHORTHAND | INSDOG_SCALAR,
                       "http://, https://, or a /path that follows `base_url`");
    insdog->add_option("base_url", INSDOG_SCALAR | INSDOG_DEFAULT_APART,
                       "its origin alone gets the default query, headers, auth and cookies");
    insdog->add_option("query", INSDOG_DEFAULT_APART,
                       "fields to encode and add to the URL; a list repeats its key");
    insdog->add_option("json", INSDOG_ALTERNATIVE, "a value to send as JSON");
    insdog->add_option("form", INSDOG_ALTERNATIVE, "fields to send as a form");
    insdog->add_option("files", INSDOG_WITH_PREVIOUS,
                       "{FIELD: PATH or {content}} to upload, along with the fields of `form`");
    insdog->add_option("body", INSDOG_ALTERNATIVE, "text to send as it is");
    insdog->add_option("body_file", INSDOG_ALTERNATIVE | INSDOG_SCALAR, "a file to send as it is");
    insdog->add_option("save_to", INSDOG_SCALAR, "a file to write the whole body to");
    insdog->add_option("path_as_is", 0, "true sends the segments . and .. as they are written");
    insdog->add_option("headers", INSDOG_DEFAULT_APART | INSDOG_ANY_CASE,
                       "{NAME: VALUE}; a null drops a default header");
    insdog->add_option("auth", INSDOG_DEFAULT_APART,
                       "{user, password}, {bearer}, {digest} or {aws}");
    insdog->add_option("auth.user", INSDOG_ONE_OF, "for basic authentication");
    insdog->add_option("auth.password", INSDOG_WITH_PREVIOUS, "that user's password");
    insdog->add_option("auth.bearer", INSDOG_ONE_OF | INSDOG_SCALAR, "a token");
    insdog->add_option("auth.digest", INSDOG_ONE_OF, "{user, password}");
    insdog->add_option("auth.aws", INSDOG_ONE_OF,
                       "{access_key, secret_key, region, service, session_token} to sign with");
    insdog->add_option("cookies", INSDOG_DEFAULT_APART,
                       "{NAME: VALUE}, such as an earlier step's result `cookies`");
    insdog->add_option("follow_redirects", 0, "false makes a redirect the result");
    insdog->add_option("max_redirects", 0, "more fail the step; default: 20");
    insdog->add_option("unix_socket", INSDOG_DEFAULT_APART,
                       "a path to connect to in place of the URL's host");
    insdog->add_option("resolve", INSDOG_ANY_CASE,
                       "{HOST: ADDRESS} to connect to; each may have a :PORT");
    insdog->add_option("proxy", 0, "the URL of an HTTP or SOCKS proxy");
    insdog->add_option("http_version", 0, "1.0, 1.1 or 2");
    insdog->add_option("openapi", 0, "an OpenAPI document that each response must fit");
    insdog->add_option("ca_file", 0, "PEM certificates to trust in place of the system's");
    insdog->add_option("cert_file", 0, "the client's certificate, in PEM or PKCS#12");
    insdog->add_option("key_file", 0, "its PEM key, unless `cert_file` holds that too");
    insdog->add_option("key_password", 0, "for a key that is encrypted");
    insdog->add_option("insecure", 0, "true accepts any certificate");
    insdog->add_result("status", "400 and up fails the step unless `expect` mentions it");
    insdog->add_result("headers", "by name, in any letter case");
    insdog->add_result("body", "decompressed, and decoded by its charset");
    insdog->add_result("json", "the body, parsed");
    insdog->add_result("size", "of the decompressed body, in bytes");
    insdog->add_result("sha256", "of the same bytes, in hexadecimal");
    insdog->add_result("cookies", "the option `cookies`, updated by every response");
    insdog->add_result("duration_ms", "of all requests together");
    insdog->add_result("url", "the last one, after redirects");
    insdog->add_result("header_values", "a list for each header's name");
    insdog->add_result(
        "cookie_details",
        "by name: value, path, domain, secure, http_only, same_site, max_age, expires");
    insdog->add_result("redirects", "the url and status of each one that was followed");
    insdog->add_result("http_version", "of the response: 1.0, 1.1 or 2");
    insdog->add_result("certificate",
                       "the server's: subject, issuer, serial_number, starts, expires, days_left");
    insdog->add_example("http: {method: POST, url: \"${base}/orders\", json: {item: tea}}");
}
