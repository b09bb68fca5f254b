#include "devtools.h"

#include "values.h"

/* The driver knows the URL of an error page, and the title of a page that has shadowed it. */
static const char description_script[] =
    "/^https?:$/.test(location.protocol) && typeof document.title === 'string' ?"
    "    {url: location.href, title: document.title} : null";

/* It gives no point where the driver has more to do: to scroll, to add a frame's offset, to treat
 * the element in its own way, or to say what covers it. */
static const char point_script[] =
    "const [element] = arguments;"
    "if (window !== top || element instanceof HTMLFormElement ||"
    "    element.matches('option, optgroup, area, input[type=file]'))"
    "    return null;"
    "const box = element.getClientRects()[0];"
    "if (!box || box.left < 0 || box.top < 0 || visualViewport.scale !== 1 ||"
    "    box.right > visualViewport.width || box.bottom > visualViewport.height)"
    "    return null;"
    "const x = Math.floor(box.left + box.width / 2), y = Math.floor(box.top + box.height / 2);"
    "return element.contains(element.getRootNode().elementFromPoint(x, y)) ? {x, y} : null;";

bool devtools_are_offered(const Browser *browser) {
    return insdog->boolean(value_at(browser->session, "devtools"), false);
}

const insdog_value *devtools_send(Browser *browser, const char *method,
                                  const insdog_value *params) {
    insdog_value *body = map_of_text("cmd", method);
    insdog->put(body, "params", params);
    return driver_post(browser, "/goog/cdp/execute", body);
}

static const insdog_value *evaluate_in_window(Browser *browser, const char *expression) {
    insdog_value *params = map_of_text("expression", expression);
    insdog->put(params, "returnByValue", insdog->parse_json("true", strlen("true")));
    return devtools_send(browser, "Runtime.evaluate", params);
}

void devtools_detect(Browser *browser, insdog_value *session) {
    if (value_at(evaluate_in_window(browser, "1"), "result"))
        insdog->put(session, "devtools", insdog->parse_json("true", strlen("true")));
}

/* Whether WebDriver's own command would fail too. A problem without a code is an unexpected dialog,
 * or silence. */
static bool is_final(const Browser *browser) {
    return !browser->error || error_is(browser, "timeout");
}

const insdog_value *devtools_execute(Browser *browser, const char *script,
                                     const insdog_value *args) {
    if (!devtools_are_offered(browser))
        return driver_execute(browser, script, args);
    const insdog_value *answer =
        evaluate_in_window(browser, insdog->format("[(function () {%s\n})(...%s) ?? null]", script,
                                                   args ? insdog->json(args) : "[]"));
    if (!answer && is_final(browser))
        return NULL;
    const insdog_value *list = value_at(value_at(answer, "result"), "value");
    return insdog->kind(list) == INSDOG_LIST ? insdog->item(list, 0)
                                             : driver_execute(browser, script, args);
}

const insdog_value *devtools_describe(Browser *browser, bool *failed) {
    *failed = false;
    if (!devtools_are_offered(browser))
        return NULL;
    const insdog_value *answer = evaluate_in_window(browser, description_script);
    *failed = !answer && is_final(browser);
    const insdog_value *page = value_at(value_at(answer, "result"), "value");
    return text_at(page, "url") && text_at(page, "title") ? page : NULL;
}

static bool send_mouse(Browser *browser, const insdog_value *point, const char *type) {
    insdog_value *event = map_of_text("type", type);
    insdog->put(event, "x", value_at(point, "x"));
    insdog->put(event, "y", value_at(point, "y"));
    if (!same_text(type, "mouseMoved")) {
        put_text(event, "button", "left");
        insdog->put(event, "clickCount", insdog->make_integer(1));
    }
    return devtools_send(browser, "Input.dispatchMouseEvent", event);
}

bool devtools_click(Browser *browser, const insdog_value *element) {
    const insdog_value *point = NULL;
    if (element && devtools_are_offered(browser) &&
        !(point = driver_execute(browser, point_script, list_of(element))))
        return false;
    if (!value_at(point, "x"))
        return driver_element(browser, element, "click", NULL);
    if (!send_mouse(browser, point, "mouseMoved") || !send_mouse(browser, point, "mousePressed"))
        return false;
    /* Once the button is down the click is never tried again, though its page or window may go. */
    return send_mouse(browser, point, "mouseReleased") || browser->may_pass ||
           error_is(browser, "no such window");
}
