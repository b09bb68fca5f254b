/* `open` and `close`. A session is plain data, so any worker of any run can use it. */
#include "../shared/growing_text.h"
#include "actions.h"
#include "devtools.h"
#include "launch.h"
#include "page.h"
#include "values.h"

static bool use_given_driver(Browser *browser, const char *url) {
    if (!text_starts_with(url, "http://") && !text_starts_with(url, "https://"))
        return refuse(browser, "'webdriver' must start with http:// or https://");
    int length = (int)strlen(url);
    browser->address = insdog->format("%.*s", length - (url[length - 1] == '/'), url);
    return true;
}

static bool begin_session(Browser *browser, const insdog_value *request, const char *folder) {
    const char *driver = browser->address;
    const insdog_value *answer = driver_post(browser, "/session", request);
    const char *id = text_at(answer, "sessionId");
    if (!id)
        return refuse(browser, insdog->format("cannot open a browser: %s",
                                              answer ? "no session was given" : browser->problem));
    insdog_value *session = map_of_text("webdriver", driver);
    put_text(session, "id", id);
    put_text(session, "folder", folder);
    browser->session = session;
    browser->address = insdog->format("%s/session/%s", driver, id);
    const insdog_value *window = driver_get_text(browser, "/window");
    insdog->put(session, "window", window);
    if (window)
        devtools_detect(browser, session);
    return window && waiting_tell_driver(browser);
}

bool open_browser(Browser *browser, const insdog_value *options) {
    const char *given = text_at(options, "webdriver");
    const char *url = text_at(options, "url");
    bool is_own = !given || !*given;
    const char *folder = insdog->temp_dir();
    if (!folder)
        return refuse(browser, "cannot make the browser's folder");
    const insdog_value *request = launch_request(browser, options, is_own ? folder : NULL);
    const char *log = request && is_own ? launch_driver(browser, folder) : NULL;
    if (is_own ? !log : !request || !use_given_driver(browser, given))
        return false;
    if (!begin_session(browser, request, folder))
        return log && refuse(browser, insdog->format("%s; see %s", browser->problem, log));
    if (!page_visit(browser, url ? url : "about:blank"))
        return false;
    insdog->set_export("browser", browser->session);
    return true;
}

bool close_browser(Browser *browser, const insdog_value *options) {
    (void)options;
    return driver_delete(browser, "") || browser_is_gone(browser);
}
