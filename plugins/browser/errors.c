#include "errors.h"

#include "devtools.h"
#include "files.h"
#include "values.h"

#include <time.h>

enum { MOST_KEPT_FROM_EARLIER = 100 };

static const char latest_of_page_script[] =
    "const own = arguments[0].filter(one => one.timestamp >= Math.floor(performance.timeOrigin));"
    "return [...new Set(own.map(one => one.message))].slice(-10);";

/* The driver dates its entries in milliseconds of the wall clock. */
static bool is_of_this_unit(const insdog_value *entry) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t age = (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000 -
                  insdog->integer(value_at(entry, "timestamp"), 0);
    return age <= now_ms() - insdog->unit_began() / 1000;
}

/* The driver gives each entry of its log only once. A file keeps them for later steps, since the
 * host's `remember` would lose those that a failed step took. NULL after recording a problem. */
static const insdog_value *collect(Browser *browser) {
    const insdog_value *log = driver_post(browser, "/se/log", map_of_text("type", "browser"));
    if (insdog->kind(log) != INSDOG_LIST) {
        if (log)
            refuse(browser, "the driver gave no log of the page's errors");
        return NULL;
    }
    const char *path = insdog->format("%s/errors.json", text_at(browser->session, "folder"));
    const insdog_value *old = NULL;
    file_read_json(path, &old);
    insdog_value *entries = insdog->make_list();
    for (size_t i = 0, count = insdog->length(old); i < count; i++)
        if (count - i <= MOST_KEPT_FROM_EARLIER || is_of_this_unit(insdog->item(old, i)))
            insdog->append(entries, insdog->item(old, i));
    for (size_t i = 0; i < insdog->length(log); i++) {
        const insdog_value *entry = insdog->item(log, i);
        if (same_text(text_at(entry, "source"), "javascript") &&
            same_text(text_at(entry, "level"), "SEVERE"))
            insdog->append(entries, entry);
    }
    int error = insdog->length(log) ? file_write_json(path, entries) : 0;
    if (error)
        refuse(browser, insdog->format("cannot note the page's errors: %s", strerror(error)));
    return error ? NULL : entries;
}

bool errors_set_result(Browser *browser) {
    if (!insdog->reads_result("errors"))
        return true;
    const insdog_value *entries = collect(browser);
    if (!entries)
        return false;
    insdog_value *messages = insdog->make_list();
    for (size_t i = 0; i < insdog->length(entries); i++)
        if (is_of_this_unit(insdog->item(entries, i)))
            insdog->append(messages, value_at(insdog->item(entries, i), "message"));
    insdog->set_result("errors", messages);
    return true;
}

void errors_log(Browser *browser) {
    const insdog_value *entries = collect(browser);
    const insdog_value *latest =
        entries ? devtools_execute(browser, latest_of_page_script, list_of(entries)) : NULL;
    for (size_t i = 0; i < insdog->length(latest); i++)
        insdog->log("page error: %s", insdog->text(insdog->item(latest, i)));
}
