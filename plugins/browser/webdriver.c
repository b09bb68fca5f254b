#include "webdriver.h"

#include "values.h"

#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>

#define ELEMENT_KEY "element-6066-11e4-a52e-4f735466cecf"

enum { MOST_ANSWER_MIB = 64 };

bool refuse(Browser *browser, const char *problem) {
    browser->problem = problem;
    browser->error = NULL;
    browser->may_pass = false;
    return false;
}

bool not_yet(Browser *browser, const char *problem) {
    refuse(browser, problem);
    browser->may_pass = true;
    return false;
}

bool error_is(const Browser *browser, const char *code) {
    return same_text(browser->error, code);
}

bool browser_is_gone(const Browser *browser) {
    return error_is(browser, NO_DRIVER) || error_is(browser, "invalid session id");
}

static int must_stop(void *unused, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                     curl_off_t sent) {
    (void)unused, (void)to_get, (void)got, (void)to_send, (void)sent;
    return !insdog->time_left();
}

static size_t take_answer(char *bytes, size_t size, size_t length, void *stream) {
    bool fits = (size_t)ftell(stream) + length <= (size_t)MOST_ANSWER_MIB << 20;
    return fits ? fwrite(bytes, size, length, stream) : 0;
}

static void bypass_proxy_for_loopback(CURL *curl) {
    const char *others = getenv("no_proxy") ? getenv("no_proxy") : getenv("NO_PROXY");
    if (!same_text(others, "*"))
        curl_easy_setopt(curl, CURLOPT_NOPROXY,
                         insdog->format("127.0.0.1,localhost,::1,%s", others ? others : ""));
}

static CURLcode transfer(const Browser *browser, const char *method, const char *path,
                         const char *body, FILE *answer, long *status) {
    CURL *curl = curl_easy_init();
    if (!curl)
        return CURLE_FAILED_INIT;
    struct curl_slist *headers = curl_slist_append(NULL, "Content-Type: application/json");
    headers = curl_slist_append(headers, "Expect:");
    int64_t left = browser->answer_by - now_ms();
    curl_easy_setopt(curl, CURLOPT_URL, insdog->format("%s%s", browser->address, path));
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    if (body)
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_answer);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, answer);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)(left > 0 ? left : 1));
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, must_stop);
    bypass_proxy_for_loopback(curl);
    CURLcode code = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, status);
    curl_easy_cleanup(curl);
    curl_slist_free_all(headers);
    return code;
}

static void record_silence(Browser *browser, CURLcode code) {
    if (code == CURLE_OPERATION_TIMEDOUT || code == CURLE_ABORTED_BY_CALLBACK) {
        refuse(browser, "the browser did not answer in time");
        return;
    }
    if (code == CURLE_WRITE_ERROR) {
        refuse(browser,
               insdog->format("the answer is larger than the limit of %d MiB", MOST_ANSWER_MIB));
        return;
    }
    refuse(browser, insdog->format("the browser's WebDriver server is not there: %s",
                                   curl_easy_strerror(code)));
    browser->error = NO_DRIVER;
}

/* These mean that the page changed under the command, or has yet to. */
static bool is_passing(const char *code, const char *message) {
    static const char *const codes[] = {"stale element reference",   "detached shadow root",
                                        "element click intercepted", "no such element",
                                        "element not interactable",  "aborted by navigation",
                                        "no such execution context", "no such frame"};
    static const char *const phrases[] = {
        "does not belong to the document", "document unloaded",
        "cannot determine loading status", "frame detached",
        "aborted by navigation",           "no such execution context"};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        if (same_text(code, codes[i]))
            return true;
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++)
        if (strstr(message, phrases[i]))
            return true;
    return false;
}

static void record_error(Browser *browser, const char *code, const char *message) {
    const char *trailer = strstr(message, "\n  (Session info");
    int length = (int)(trailer ? (size_t)(trailer - message) : strlen(message));
    char *line = (char *)insdog->format("%.*s", length, message);
    for (char *at = line; (at = strchr(at, '\n'));)
        *at = ' ';
    refuse(browser, line);
    browser->error = code;
    browser->may_pass = is_passing(code, message);
    if (browser_is_gone(browser))
        browser->problem = "the browser was closed, or has crashed";
    else if (error_is(browser, "no such window"))
        browser->problem = "the window was closed; go on with `switch: {window: main}`";
    else if (error_is(browser, "timeout"))
        browser->problem = "the page did not load or answer in time";
    else if (error_is(browser, "script timeout"))
        browser->problem = "the script did not end in time";
}

static const insdog_value *send_once(Browser *browser, const char *method, const char *path,
                                     const char *body) {
    char *text = NULL;
    size_t length = 0;
    long status = 0;
    FILE *stream = open_memstream(&text, &length);
    CURLcode code =
        stream ? transfer(browser, method, path, body, stream, &status) : CURLE_OUT_OF_MEMORY;
    if (stream)
        fclose(stream);
    const insdog_value *value =
        code == CURLE_OK ? insdog->get(insdog->parse_json(text, length), "value") : NULL;
    free(text);
    const char *error = text_at(value, "error");
    if (code != CURLE_OK)
        record_silence(browser, code);
    else if (value && status == 200)
        return value;
    else if (error)
        record_error(browser, error, text_at(value, "message") ? text_at(value, "message") : error);
    else
        refuse(browser, insdog->format("the answer, of status %ld, is not WebDriver's%s", status,
                                       status == 200 ? ", or nests too deep" : ""));
    return NULL;
}

/* One that nobody expects is dismissed too, so that the browser is of use to later steps. */
static bool answer_dialog(Browser *browser) {
    const char *text = insdog->text(send_once(browser, "GET", "/alert/text", NULL));
    const char *answer = browser->dialog ? browser->dialog : "dismiss";
    bool is_typed = !text || !browser->prompt ||
                    send_once(browser, "POST", "/alert/text",
                              insdog->json(map_of_text("text", browser->prompt)));
    if (!text || !send_once(browser, "POST",
                            insdog->format("/alert/%s", is_typed ? answer : "dismiss"), "{}"))
        return false;
    if (!is_typed)
        return refuse(browser, insdog->format("the dialog \"%s\" takes no text", text));
    browser->has_met_dialog = true;
    if (!browser->dialog)
        return refuse(browser, insdog->format("a dialog is in the way: \"%s\"; give the step that "
                                              "opens it `dialog: accept` or `dialog: dismiss`",
                                              text));
    insdog->set_result("dialog", insdog->make_text(text));
    return true;
}

static const insdog_value *send_command(Browser *browser, const char *method, const char *path,
                                        const char *body) {
    for (;;) {
        const insdog_value *value = send_once(browser, method, path, body);
        if (value || !error_is(browser, "unexpected alert open") || !answer_dialog(browser))
            return value;
    }
}

const insdog_value *driver_get(Browser *browser, const char *path) {
    return send_command(browser, "GET", path, NULL);
}

const insdog_value *driver_get_text(Browser *browser, const char *path) {
    const insdog_value *value = driver_get(browser, path);
    /* A dialog that opens during a command makes its answer null. The next command meets it. */
    if (value && insdog->kind(value) == INSDOG_NULL)
        value = driver_get(browser, path);
    if (!value || insdog->kind(value) == INSDOG_TEXT)
        return value;
    refuse(browser, insdog->format("the driver's answer to %s is not text", path));
    return NULL;
}

const insdog_value *driver_post(Browser *browser, const char *path, const insdog_value *body) {
    return send_command(browser, "POST", path, body ? insdog->json(body) : "{}");
}

const insdog_value *driver_delete(Browser *browser, const char *path) {
    return send_command(browser, "DELETE", path, NULL);
}

const insdog_value *driver_execute(Browser *browser, const char *script, const insdog_value *args) {
    insdog_value *body = map_of_text("script", script);
    insdog->put(body, "args", args ? args : insdog->make_list());
    return driver_post(browser, "/execute/sync", body);
}

bool driver_element(Browser *browser, const insdog_value *element, const char *verb,
                    const insdog_value *body) {
    const char *id = text_at(element, ELEMENT_KEY);
    return id ? driver_post(browser, insdog->format("/element/%s/%s", id, verb), body) != NULL
              : refuse(browser, "the driver gave no element");
}
