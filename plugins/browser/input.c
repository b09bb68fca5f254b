/* `click`, `fill` and `select`. Each attempt finds its element anew. */
#include "actions.h"
#include "devtools.h"
#include "keys.h"
#include "mouse.h"
#include "page.h"
#include "values.h"

#include <limits.h>
#include <stdlib.h>

static bool try_click(Browser *browser, const insdog_value *options) {
    const insdog_value *found = page_task(browser, "target", options);
    if (value_at(found, "byMouse"))
        return mouse_click_at(browser, found, 1);
    return found &&
           (value_at(found, "done") || devtools_click(browser, value_at(found, "element")));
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

/* The whole paths, one a line, as the driver takes them. NULL after recording a problem. */
static const char *paths_to_upload(Browser *browser, const insdog_value *files) {
    const char *lines = NULL;
    for (size_t i = 0; i < insdog->length(files); i++) {
        char path[PATH_MAX];
        insdog->reads_file(insdog->text(insdog->item(files, i)));
        bool exists = realpath(insdog->text(insdog->item(files, i)), path);
        if (!exists || strchr(path, '\n')) {
            refuse(browser, exists ? "the file to upload has a line break in its path"
                                   : "the file to upload does not exist");
            return NULL;
        }
        lines = lines ? insdog->format("%s\n%s", lines, path) : insdog->format("%s", path);
    }
    return lines;
}

/* The page does what it can itself, and says what is left for the driver. */
static bool finish_input(Browser *browser, const insdog_value *rest) {
    const insdog_value *element = value_at(rest, "element");
    const char *keys = text_at(rest, "keys");
    const insdog_value *files = value_at(rest, "files");
    if (files && !(keys = paths_to_upload(browser, files)))
        return false;
    if (value_at(rest, "byMouse"))
        return mouse_click_at(browser, rest, 1);
    if (keys && !element)
        return keys_type(browser, keys);
    if (keys)
        return driver_element(browser, element, "value", map_of_text("text", keys));
    return !element || driver_element(browser, element, "click", NULL);
}

/* Input that has arrived is not sent again, since a page may take its time to show the effect. */
static bool give_input(Browser *browser, const char *task, const insdog_value *options) {
    const insdog_value *rest = page_task(browser, task, options);
    return rest && finish_input(browser, rest) && page_await_effect(browser);
}

static bool try_fill(Browser *browser, const insdog_value *options) {
    return give_input(browser, "fill", options);
}

bool fill_field(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_fill, options);
}

static bool try_select(Browser *browser, const insdog_value *options) {
    return give_input(browser, "select", options);
}

bool select_option(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_select, options);
}
