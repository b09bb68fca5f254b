/* `click`, `fill` and `select`. Each attempt finds its element anew. */
#include "actions.h"
#include "devtools.h"
#include "page.h"
#include "values.h"

#include <limits.h>
#include <stdlib.h>

static bool try_click(Browser *browser, const insdog_value *options) {
    const insdog_value *found = page_task(browser, "target", options);
    return found && devtools_click(browser, value_at(found, "element"));
}

static const char absent[] = "absent";

/* It waits for the element to appear only if `wait_for` says so. */
static bool try_click_if_present(Browser *browser, const insdog_value *options) {
    const insdog_value *found = page_task(browser, "read", options);
    const insdog_value *count = value_at(found, "count");
    if (!count)
        return found && refuse(browser, "the driver gave no count of matches");
    insdog->set_result("count", count);
    if (insdog->integer(count, 0) > 0)
        return try_click(browser, options);
    browser->error = absent;
    browser->may_pass = insdog->option("wait_for");
    return false;
}

bool click_element(Browser *browser, const insdog_value *options) {
    if (!insdog->boolean(value_at(options, "if_present"), false))
        return keep_trying(browser, try_click, options);
    return keep_trying(browser, try_click_if_present, options) || error_is(browser, absent);
}

/* The page does what it can itself, and says what is left for the driver. */
static bool finish_input(Browser *browser, const insdog_value *rest) {
    const insdog_value *element = value_at(rest, "element");
    const char *keys = text_at(rest, "keys");
    const char *file = text_at(rest, "file");
    char path[PATH_MAX];
    if (file && !(keys = realpath(file, path)))
        return refuse(browser, "the file to upload does not exist");
    if (keys)
        return driver_element(browser, element, "value", map_of_text("text", keys));
    return !element || driver_element(browser, element, "click", NULL);
}

static bool try_fill(Browser *browser, const insdog_value *options) {
    const insdog_value *rest = page_task(browser, "fill", options);
    return rest && finish_input(browser, rest);
}

bool fill_field(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_fill, options);
}

static bool try_select(Browser *browser, const insdog_value *options) {
    const insdog_value *rest = page_task(browser, "select", options);
    return rest && finish_input(browser, rest);
}

bool select_option(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_select, options);
}
