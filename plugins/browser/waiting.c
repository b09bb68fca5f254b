#include "waiting.h"

#include "values.h"

#include <poll.h>
#include <sys/param.h>

enum {
    SECOND = 1000,
    DEFAULT_WAIT = 10 * SECOND,
    LEAST_FOR_LOADING = 60 * SECOND,
    MOST_FOR_REPORTING = 3 * SECOND,
    DEFAULT_STEP_TIMEOUT = 30 * 60 * SECOND,
    SHORTEST_PAUSE = 10
};

void waiting_begin(Browser *browser) {
    int64_t left = insdog->time_left();
    int64_t reserve = MIN(left / 3, MOST_FOR_REPORTING);
    bool has_own_timeout = left > DEFAULT_STEP_TIMEOUT || left < DEFAULT_STEP_TIMEOUT - 30 * SECOND;
    int64_t wait =
        insdog->milliseconds(insdog->option("wait_for"), has_own_timeout ? left : DEFAULT_WAIT);
    browser->began = now_ms();
    browser->give_up_at = browser->began + MIN(wait, left - reserve);
    browser->answer_by = browser->began + MIN(wait + LEAST_FOR_LOADING, left - reserve / 2);
}

bool waiting_tell_driver(Browser *browser) {
    int64_t left = MAX(browser->answer_by - now_ms(), 1);
    const insdog_value *limit = insdog->make_integer(left - MIN(left / 5, SECOND));
    insdog_value *timeouts = map_of("pageLoad", limit);
    insdog->put(timeouts, "script", limit);
    return driver_post(browser, "/timeouts", timeouts);
}

bool keep_trying(Browser *browser, Action *attempt, const insdog_value *options) {
    while (!attempt(browser, options)) {
        int64_t now = now_ms();
        if (!browser->may_pass || now >= browser->give_up_at || !insdog->time_left())
            return false;
        int64_t pause = MIN(SHORTEST_PAUSE + (now - browser->began) / 20, SECOND);
        poll(NULL, 0, (int)MIN(pause, browser->give_up_at - now));
    }
    return true;
}
