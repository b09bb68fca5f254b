#include "dialogs.h"

#include "values.h"
#include "waiting.h"

#include <sys/param.h>

/* How long a step waits for a dialog that nothing in it depends on. */
enum { GRACE_MILLISECONDS = 2000 };

static const char no_dialog[] = "no dialog has opened";

bool dialog_prepare(Browser *browser) {
    browser->prompt = insdog->text(insdog->option("prompt"));
    browser->dialog = insdog->text(insdog->option("dialog"));
    if (browser->prompt && !browser->dialog)
        browser->dialog = "accept";
    if (!browser->dialog || same_text(browser->dialog, "accept"))
        return true;
    if (!same_text(browser->dialog, "dismiss"))
        return refuse(browser, "'dialog' is accept or dismiss");
    return !browser->prompt || refuse(browser, "'prompt' cannot go with `dialog: dismiss`");
}

/* Any command to the page meets an open dialog, and answers it. */
static bool try_meeting(Browser *browser, const insdog_value *unused) {
    (void)unused;
    return driver_get_text(browser, "/title") &&
           (browser->has_met_dialog || not_yet(browser, no_dialog));
}

bool dialog_await(Browser *browser) {
    if (!browser->dialog || browser->has_met_dialog)
        return true;
    int64_t give_up_at = browser->give_up_at;
    if (!insdog->option("wait_for") && !browser->prompt && insdog->expect_holds())
        browser->give_up_at = MIN(give_up_at, now_ms() + GRACE_MILLISECONDS);
    bool is_met = keep_trying(browser, try_meeting, NULL);
    browser->give_up_at = give_up_at;
    if (is_met)
        return true;
    if (browser->prompt || !(browser->may_pass || error_is(browser, "no such window")))
        return false;
    if (!browser->has_met_dialog)
        insdog->warn("the step has `dialog: %s`, but no dialog opened", browser->dialog);
    return true;
}
