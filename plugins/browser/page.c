#include "page.h"

#include "../shared/base64.h"
#include "devtools.h"
#include "files.h"
#include "frames.h"
#include "values.h"

static const unsigned char page_script[] = {
#include "page_script.inc"
    0};

static const insdog_value *run_task(Browser *browser, const char *task, const insdog_value *options,
                                    bool is_for_frame) {
    /* As JSON text, since the driver would round long numbers and sort the keys of mappings. */
    insdog_value *args = list_of(insdog->make_text(task));
    insdog->append(args, insdog->make_text(insdog->json(options)));
    insdog->append(args, insdog->make_integer(is_for_frame));
    const insdog_value *answer = driver_execute(browser, (const char *)page_script, args);
    if (!answer)
        return NULL;
    if (insdog->kind(answer) != INSDOG_MAP) /* a dialog or a navigation cut the script short */
        not_yet(browser, "the page did not answer");
    else if (text_at(answer, "refusal"))
        refuse(browser, text_at(answer, "refusal"));
    else if (text_at(answer, "notYet"))
        not_yet(browser, text_at(answer, "notYet"));
    else
        return answer;
    return NULL;
}

const insdog_value *page_task_here(Browser *browser, const char *task,
                                   const insdog_value *options) {
    return run_task(browser, task, options, false);
}

const insdog_value *page_task(Browser *browser, const char *task, const insdog_value *options) {
    const insdog_value *answer = run_task(browser, task, options, frames_are_entered(browser));
    if (value_at(answer, "frameIsLost"))
        answer = frames_reenter(browser)
                     ? run_task(browser, task, options, frames_are_entered(browser))
                     : NULL;
    if (!value_at(answer, "frameIsLost"))
        return answer;
    not_yet(browser, "the frame keeps being replaced");
    return NULL;
}

bool page_describe(Browser *browser) {
    bool failed;
    const insdog_value *page = devtools_describe(browser, &failed);
    const insdog_value *url = value_at(page, "url"), *title = value_at(page, "title");
    if (!page && !failed && (url = driver_get_text(browser, "/url")))
        title = driver_get_text(browser, "/title");
    file_declare_page(insdog->text(url)); /* a link or a script may have led there */
    insdog->set_result("url", url);
    insdog->set_result("title", title);
    return title;
}

bool page_has_loaded(Browser *browser) {
    if (devtools_are_offered(browser) && !frames_are_entered(browser)) {
        const insdog_value *protocol = devtools_execute(browser, "return location.protocol", NULL);
        if (!protocol)
            return browser->may_pass;
        if (insdog->kind(protocol) == INSDOG_TEXT &&
            !same_text(insdog->text(protocol), "chrome-error:"))
            return true;
    }
    return page_task(browser, "nothing", insdog->make_map()) || browser->may_pass;
}

bool page_visit(Browser *browser, const char *url) {
    file_declare_page(url);
    if (driver_post(browser, "/url", map_of_text("url", url)) && page_has_loaded(browser))
        return true;
    const char *cause = strstr(browser->problem, "net::");
    if (error_is(browser, "invalid argument"))
        cause = "it is not a whole URL, such as http://127.0.0.1:8080/";
    browser->problem =
        insdog->format("cannot go to '%s': %s", url, cause ? cause : browser->problem);
    return false;
}

/* The driver's log spans pages and gives each entry once, so the page keeps its own entries for the
 * next failure. */
static const char errors_script[] =
    "const key = Symbol.for('insdog.errors');"
    "const fresh = arguments[0].filter(one => one.source === 'javascript' &&"
    "    one.level === 'SEVERE' && one.timestamp >= Math.floor(performance.timeOrigin));"
    "const all = [...window[key] ?? [], ...fresh.map(one => one.message)];"
    "return window[key] = [...new Set(all)].slice(-10);";

void page_log_errors(Browser *browser) {
    const insdog_value *log = driver_post(browser, "/se/log", map_of_text("type", "browser"));
    if (insdog->kind(log) != INSDOG_LIST)
        return;
    const insdog_value *errors = devtools_execute(browser, errors_script, list_of(log));
    for (size_t i = 0; i < insdog->length(errors); i++)
        insdog->log("page error: %s", insdog->text(insdog->item(errors, i)));
}

static void attach_base64(const char *name, const char *text) {
    unsigned char *bytes = insdog->allocate(strlen(text) + 1);
    insdog->attach(name, bytes, base64_decode(bytes, text));
}

bool page_attach_screenshot(Browser *browser, const char *name) {
    const char *image = insdog->text(driver_get_text(browser, "/screenshot"));
    if (image)
        attach_base64(same_text(strrchr(name, '.'), ".png") ? name : insdog->format("%s.png", name),
                      image);
    return image;
}
