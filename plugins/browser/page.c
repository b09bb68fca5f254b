#include "page.h"

#include "../shared/base64.h"
#include "devtools.h"
#include "errors.h"
#include "files.h"
#include "frames.h"
#include "values.h"
#include "waiting.h"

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
    return title && errors_set_result(browser);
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

/* Calls the check that a task has left. There is none once the input has led to another page. */
static bool try_effect(Browser *browser, const insdog_value *unused) {
    (void)unused;
    static const char script[] = "return window[Symbol.for('insdog.effect')]?.()";
    const insdog_value *complaint = frames_are_entered(browser)
                                        ? driver_execute(browser, script, NULL)
                                        : devtools_execute(browser, script, NULL);
    if (!complaint)
        return error_is(browser, "no such window") || error_is(browser, "no such frame");
    return insdog->kind(complaint) != INSDOG_TEXT || not_yet(browser, insdog->text(complaint));
}

bool page_await_effect(Browser *browser) {
    return keep_trying(browser, try_effect, NULL);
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
