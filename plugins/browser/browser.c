/* The act `browser`: finds the session, does one action, and leaves evidence of a failure. */
#include "actions.h"
#include "declare.h"
#include "dialogs.h"
#include "downloads.h"
#include "errors.h"
#include "page.h"
#include "values.h"

enum { MOST_FOR_EVIDENCE = 10000 };

/* What becomes of `url` and `title` once an action is done. */
typedef enum Sequel { NO_MORE, DESCRIBE, CHECK_AND_DESCRIBE } Sequel;

typedef struct Verb {
    const char *name;
    Action *action;
    Sequel sequel;
} Verb;

static bool take_screenshot(Browser *browser, const insdog_value *name) {
    return page_attach_screenshot(browser, insdog->text(name));
}

static const Verb verbs[] = {{"open", open_browser, DESCRIBE},
                             {"close", close_browser, NO_MORE},
                             {"goto", go_to, DESCRIBE},
                             {"click", click_element, CHECK_AND_DESCRIBE},
                             {"double_click", double_click_element, CHECK_AND_DESCRIBE},
                             {"right_click", right_click_element, CHECK_AND_DESCRIBE},
                             {"hover", hover_element, DESCRIBE},
                             {"drag", drag_element, CHECK_AND_DESCRIBE},
                             {"scroll", scroll_view, DESCRIBE},
                             {"fill", fill_field, DESCRIBE},
                             {"press", press_key, CHECK_AND_DESCRIBE},
                             {"select", select_option, DESCRIBE},
                             {"read", read_element, NO_MORE},
                             {"table", read_table, NO_MORE},
                             {"wait", wait_until, DESCRIBE},
                             {"eval", evaluate, DESCRIBE},
                             {"switch", switch_context, DESCRIBE},
                             {"screenshot", take_screenshot, DESCRIBE},
                             {"save_state", save_state, DESCRIBE},
                             {"load_state", load_state, DESCRIBE}};

static bool join_session(Browser *browser) {
    const insdog_value *given = insdog->option("session");
    const char *name = given ? insdog->text(given) : "browser";
    const insdog_value *session =
        insdog->kind(given) == INSDOG_MAP ? given : insdog->variable(name);
    if (!text_at(session, "webdriver") || !text_at(session, "id") || !text_at(session, "folder"))
        return refuse(browser, given ? "'session' is not what `browser: open` exported"
                                     : "no browser is open here; depend on a scene that has "
                                       "`browser: open`, such as `browser` of std:browser");
    browser->session = session;
    browser->address =
        insdog->format("%s/session/%s", text_at(session, "webdriver"), text_at(session, "id"));
    return true;
}

static bool follow_up(Browser *browser, Sequel sequel) {
    if (sequel == NO_MORE)
        return true;
    /* An action may close its own window, or start to leave its page. */
    return ((sequel == DESCRIBE || page_has_loaded(browser)) && page_describe(browser)) ||
           error_is(browser, "no such window") || browser->may_pass;
}

static bool perform(Browser *browser, const Verb *verb) {
    const char *download = insdog->text(insdog->option("download"));
    bool is_on_page = verb->action != open_browser && verb->action != close_browser;
    if (download && !is_on_page)
        return refuse(browser, "'download' goes with an action on a page, such as click or goto");
    if (!dialog_prepare(browser))
        return false;
    if (verb->action != open_browser &&
        !(join_session(browser) && (verb->action == close_browser || waiting_tell_driver(browser))))
        return false;
    const insdog_value *options = insdog->option(verb->name);
    if (!(download ? download_by(browser, verb->action, options, download)
                   : verb->action(browser, options)) ||
        !follow_up(browser, verb->sequel))
        return false;
    if (verb->action == close_browser || !browser->dialog || browser->has_met_dialog)
        return true;
    return dialog_await(browser) && follow_up(browser, verb->sequel);
}

static void leave_evidence(Browser *browser) {
    int64_t left = insdog->time_left() * 3 / 4;
    browser->answer_by = now_ms() + (left < MOST_FOR_EVIDENCE ? left : MOST_FOR_EVIDENCE);
    const char *url = insdog->text(driver_get_text(browser, "/url"));
    if (!url)
        return;
    insdog->log("the page is %s", url);
    page_attach_screenshot(browser, "failure");
    errors_log(browser);
}

static void act(void) {
    const Verb *verb = verbs;
    while (verb < verbs + sizeof verbs / sizeof *verbs - 1 && !insdog->option(verb->name))
        verb++;
    Browser browser = {0};
    waiting_begin(&browser);
    bool is_done = perform(&browser, verb);
    if (!insdog->time_left()) /* the program words that failure itself */
        return;
    if (!is_done && browser.problem)
        insdog->fail("%s: %s", verb->name, browser.problem);
    if ((is_done && insdog->expect_holds()) || !browser.session)
        return;
    leave_evidence(&browser);
    if (verb->action == open_browser) /* no closer is owed, and a Grid would keep the session */
        close_browser(&browser, NULL);
}

INSDOG_PLUGIN {
    insdog->add_act("browser", act, 0, "Drives Chromium through WebDriver");
    declare_options_and_results();
}
