#include "declare.h"

#include "values.h"

static void add_within(const char *owner, const char *key, unsigned flags, const char *help) {
    insdog->add_option(insdog->format("%s.%s", owner, key), flags, help);
}

/* `choice` is INSDOG_ONE_OF where a locator must be given, and `bare` INSDOG_SHORTHAND where a bare
 * string is its text. */
static void add_locator(const char *owner, unsigned choice, unsigned bare) {
    enum { MOST_WITHINS = 3 };
    for (int depth = 0; depth <= MOST_WITHINS; depth++) {
        unsigned flags = INSDOG_SCALAR | (depth ? INSDOG_ONE_OF : choice);
        add_within(owner, "css", flags, "a CSS selector");
        add_within(owner, "text", flags | (depth ? INSDOG_SHORTHAND : bare), "what it shows");
        add_within(owner, "label", flags, "the label of a field");
        add_within(owner, "placeholder", flags, "the placeholder of a field");
        add_within(owner, "role", flags, "an ARIA role, such as button");
        add_within(owner, "name", INSDOG_SCALAR, "with `role`: the accessible name");
        add_within(owner, "exact", INSDOG_SCALAR, "true matches only the whole text, in its case");
        add_within(owner, "nth", INSDOG_SCALAR, "which match, from 0; -1 is the last");
        if (depth < MOST_WITHINS)
            add_within(owner, "within", 0, "a locator of what it lies in");
        owner = insdog->format("%s.within", owner);
    }
}

static void add_action(const char *name, unsigned flags, const char *help) {
    insdog->add_option(name, INSDOG_ONE_OF | flags, help);
}

static void declare_session(void) {
    add_action("open", INSDOG_OPENS, "starts a browser, and exports the variable `browser`");
    insdog->add_option("open.url", INSDOG_SHORTHAND, "the first page");
    insdog->add_option("open.headless", INSDOG_SCALAR, "false shows the window");
    insdog->add_option("open.webdriver", 0, "the URL of a running driver or Grid");
    insdog->add_option("open.binary", INSDOG_SCALAR, "Chromium's program");
    insdog->add_option("open.args", 0, "a list of further flags for it");
    insdog->add_option("open.size", INSDOG_SCALAR, "of the window; default: 1280x800");
    add_action("close", 0, "ends the browser, if it is still there");
    add_action("goto", INSDOG_SCALAR, "loads a URL");
    add_action("switch", 0, "goes on in another window or frame");
    insdog->add_option("switch.window", INSDOG_ONE_OF | INSDOG_SCALAR,
                       "new, main, a title or an index");
    insdog->add_option("switch.frame", INSDOG_ONE_OF, "a locator, parent or top");
    add_locator("switch.frame", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    add_action("screenshot", INSDOG_SCALAR, "attaches a picture of this name");
    add_action("save_state", INSDOG_SCALAR, "writes cookies and local storage to this file");
    add_action("load_state", INSDOG_SCALAR, "restores them from this file");
}

static void declare_input(void) {
    add_action("click", 0, "clicks an element");
    add_locator("click", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    insdog->add_option("click.if_present", INSDOG_SCALAR, "true passes if there is none");
    add_action("double_click", 0, "clicks an element twice");
    add_locator("double_click", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    add_action("hover", 0, "moves the mouse over an element");
    add_locator("hover", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    add_action("right_click", 0, "clicks an element with the right button");
    add_locator("right_click", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    add_action("drag", 0, "drags an element onto another");
    add_locator("drag", INSDOG_ONE_OF, 0);
    insdog->add_option("drag.to", INSDOG_REQUIRED, "a locator of where to drop it");
    add_locator("drag.to", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    add_action("scroll", 0, "brings an element into view, or scrolls in it or in the page");
    add_locator("scroll", 0, INSDOG_SHORTHAND);
    insdog->add_option("scroll.to", INSDOG_SCALAR, "top or bottom");
    insdog->add_option("scroll.by", INSDOG_SCALAR, "pixels down; up if negative");
    add_action("fill", 0, "replaces the content of a field");
    add_locator("fill", INSDOG_ONE_OF, 0);
    insdog->add_option("fill.value", INSDOG_REQUIRED,
                       "the new content; for files, a path or a list");
    add_action("press", 0, "presses a key, in an element or where the focus is");
    insdog->add_option("press.key", INSDOG_REQUIRED | INSDOG_SHORTHAND,
                       "such as Enter or Control+a");
    add_locator("press", 0, 0);
    add_action("select", 0, "chooses in a <select>");
    add_locator("select", INSDOG_ONE_OF, 0);
    insdog->add_option("select.value", INSDOG_REQUIRED, "an option's text or value, or a list");
}

static void declare_reading(void) {
    add_action("read", 0, "reads an element, or just the page, until `expect` holds");
    add_locator("read", 0, INSDOG_SHORTHAND);
    insdog->add_option("read.attribute", INSDOG_SCALAR, "the name of an attribute to read");
    add_action("table", 0, "reads rows until `expect` holds");
    add_locator("table", 0, INSDOG_SHORTHAND);
    insdog->add_option("table.where", 0, "{HEADER: TEXT} that the rows must have");
    insdog->add_option("table.click", 0, "a locator within the one such row");
    add_locator("table.click", INSDOG_ONE_OF, INSDOG_SHORTHAND);
    add_action("wait", 0, "waits for an element or a URL");
    add_locator("wait", 0, INSDOG_SHORTHAND);
    insdog->add_option("wait.state", INSDOG_SCALAR,
                       "visible (default), hidden, attached, detached, enabled or disabled");
    insdog->add_option("wait.url", INSDOG_SCALAR, "a part of the URL");
    add_action("eval", 0, "runs JavaScript in the page");
    insdog->add_option("eval.script", INSDOG_REQUIRED | INSDOG_SHORTHAND | INSDOG_CODE,
                       "a function's body, which gets the values of `args` as `arguments`");
    insdog->add_option("eval.args", 0, "a list of values");
}

void declare_options_and_results(void) {
    declare_session();
    declare_input();
    declare_reading();
    insdog->add_option("session", 0, "what `open` exported; default: the variable `browser`");
    insdog->add_option("wait_for", INSDOG_DURATION, "how long to keep trying; default: 10s");
    insdog->add_option("dialog", INSDOG_SCALAR, "accept or dismiss, for one that the step opens");
    insdog->add_option("prompt", 0, "text to type into a prompt() that the step opens");
    insdog->add_option("download", INSDOG_SCALAR, "where to save the file that the step fetches");
    insdog->add_result("url", "of the window");
    insdog->add_result("title", "of the window");
    insdog->add_result("text", "what the element shows");
    insdog->add_result("texts", "the same, of every match");
    insdog->add_result("value", "of a field, or what a script returns");
    insdog->add_result("checked", "of a checkbox or radio button");
    insdog->add_result("attribute", "the one that `read` names; null if the element lacks it");
    insdog->add_result("errors", "what pages did not catch since the test began");
    insdog->add_result("count", "of matches or rows");
    insdog->add_result("rows", "mappings by header");
    insdog->add_result("dialog", "the text of the dialog that was answered");
    insdog->add_result("download", "`name` and `size` of the file that was saved");
    insdog->add_example("browser: {click: {role: button, name: Save}}");
    insdog->add_example("browser: {fill: {label: Email, value: \"${user}\"}}");
}
