/* `read`, `table`, `wait` and `eval`. */
#include "actions.h"
#include "frames.h"
#include "mouse.h"
#include "page.h"
#include "values.h"

/* No failure of the act's own: the program says which expectation is unmet. */
static const char unmet[] = "the expectations are not met";

/* Whether `expect`, which holds, would not if that result were `other`. */
static bool depends_on(const insdog_value *found, const char *result, const insdog_value *other) {
    insdog->set_result(result, other);
    bool matters = !insdog->expect_holds();
    insdog->set_result(result, value_at(found, result));
    return matters;
}

static bool expects_any_number(const insdog_value *found) {
    return depends_on(found, "count", NULL) ||
           depends_on(found, "count", insdog->make_integer(1)) ||
           (value_at(found, "texts") && depends_on(found, "texts", NULL));
}

/* `doubt` is why the step fails unless it expects a count or texts. */
static bool judge(Browser *browser, const insdog_value *found) {
    const char *doubt = text_at(found, "doubt");
    bool holds = insdog->expect_holds();
    if (holds && (!doubt || expects_any_number(found)))
        return true;
    if (!holds && doubt && insdog->length(value_at(found, "texts")))
        doubt = insdog->format("%s, and %s", unmet, doubt);
    not_yet(browser, doubt ? doubt : unmet);
    browser->error = unmet;
    return false;
}

static bool try_until_expected(Browser *browser, Action *attempt, const insdog_value *options) {
    if (keep_trying(browser, attempt, options))
        return true;
    if (!error_is(browser, unmet))
        return false;
    if (browser->problem != unmet)
        insdog->fail_unless_expected("count", browser->problem);
    return refuse(browser, NULL);
}

static bool try_read(Browser *browser, const insdog_value *options) {
    static const char *const results[] = {"count", "text",    "texts",
                                          "value", "checked", "attribute"};
    const insdog_value *found = page_task(browser, "read", options);
    if (!found || !page_describe(browser))
        return false;
    for (size_t i = 0; i < sizeof results / sizeof *results; i++)
        insdog->set_result(results[i], insdog->get(found, results[i]));
    return judge(browser, found);
}

bool read_element(Browser *browser, const insdog_value *options) {
    return try_until_expected(browser, try_read, options);
}

static bool try_table(Browser *browser, const insdog_value *options) {
    const insdog_value *found = page_task(browser, "table", options);
    if (!found || !page_describe(browser))
        return false;
    const insdog_value *rows = value_at(found, "rows"); /* as JSON, to keep the columns' order */
    const insdog_value *element = value_at(found, "element");
    insdog->set_result("rows", insdog->parse_json(insdog->text(rows), insdog->length(rows)));
    insdog->set_result("count", value_at(found, "count"));
    if (value_at(found, "byMouse"))
        return judge(browser, found) && mouse_click_at(browser, found, 1);
    return judge(browser, found) && (!element || driver_element(browser, element, "click", NULL));
}

bool read_table(Browser *browser, const insdog_value *options) {
    return try_until_expected(browser, try_table, options);
}

static bool try_wait(Browser *browser, const insdog_value *options) {
    if (!page_task(browser, "wait", options))
        return false;
    const char *wanted = text_at(options, "url");
    if (!wanted)
        return true;
    const char *url = insdog->text(driver_get_text(browser, "/url"));
    return url && (strstr(url, wanted) ||
                   not_yet(browser, insdog->format("the URL does not contain '%s'", wanted)));
}

bool wait_until(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_wait, options);
}

static bool try_being_inside(Browser *browser, const insdog_value *options) {
    return page_task(browser, "inside", options);
}

bool evaluate(Browser *browser, const insdog_value *options) {
    if (frames_are_entered(browser) && !keep_trying(browser, try_being_inside, insdog->make_map()))
        return false;
    const insdog_value *args = value_at(options, "args");
    const insdog_value *value =
        driver_execute(browser, insdog->text(insdog->get(options, "script")),
                       args && insdog->kind(args) != INSDOG_LIST ? list_of(args) : args);
    insdog->set_result("value", value);
    browser->may_pass = false;
    return value;
}
