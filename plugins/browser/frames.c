#include "frames.h"

#include "files.h"
#include "page.h"
#include "values.h"

#include <unistd.h>

/* The file has a list, outermost first, of {"locator": ..., "page": what held that frame}. */
static const char *trail_path(const Browser *browser) {
    return insdog->format("%s/frames.json", text_at(browser->session, "folder"));
}

static const insdog_value *read_trail(const Browser *browser) {
    const insdog_value *trail = NULL;
    file_read_json(trail_path(browser), &trail);
    return trail;
}

/* Keeps the first `count` entries, and adds `last` unless it is NULL. */
static bool write_trail(Browser *browser, const insdog_value *old, size_t count,
                        const insdog_value *last) {
    insdog_value *trail = insdog->make_list();
    for (size_t i = 0; i < count; i++)
        insdog->append(trail, insdog->item(old, i));
    if (last)
        insdog->append(trail, last);
    frames_forget(browser);
    int error = insdog->length(trail) ? file_write_json(trail_path(browser), trail) : 0;
    return !error || refuse(browser, insdog->format("cannot note the frame: %s", strerror(error)));
}

bool frames_are_entered(const Browser *browser) {
    return access(trail_path(browser), F_OK) == 0;
}

void frames_forget(const Browser *browser) {
    unlink(trail_path(browser));
}

static bool enter(Browser *browser, const insdog_value *element_or_top) {
    return driver_post(browser, "/frame", map_of("id", element_or_top));
}

/* Ends at the top if it fails, so that the next task notices again. */
static bool follow(Browser *browser, const insdog_value *trail, size_t count) {
    if (!enter(browser, NULL))
        return false;
    for (size_t i = 0; i < count; i++) {
        const insdog_value *found =
            page_task_here(browser, "frame", value_at(insdog->item(trail, i), "locator"));
        if (found && enter(browser, value_at(found, "element")))
            continue;
        const char *cause = browser->problem;
        return enter(browser, NULL) &&
               not_yet(browser, insdog->format("the frame that was switched to is gone (%s); leave "
                                               "it with `switch: {frame: top}`",
                                               cause));
    }
    return true;
}

bool frames_reenter(Browser *browser) {
    const insdog_value *trail = read_trail(browser);
    if (follow(browser, trail, insdog->length(trail)))
        return true;
    Browser aside = *browser; /* keeps the problem */
    const insdog_value *page = value_at(insdog->item(trail, 0), "page");
    if (!text_at(page_task_here(&aside, "compare_page", page), "other"))
        return false;
    frames_forget(browser); /* the whole window went to another address, as with `goto` */
    return true;
}

bool frames_try_switch(Browser *browser, const insdog_value *locator) {
    const char *word = insdog->length(locator) == 1 ? text_at(locator, "text") : NULL;
    if (same_text(word, "parent") || same_text(word, "top")) {
        const insdog_value *trail = same_text(word, "top") ? NULL : read_trail(browser);
        size_t count = insdog->length(trail) ? insdog->length(trail) - 1 : 0;
        return follow(browser, trail, count) && write_trail(browser, trail, count, NULL);
    }
    const insdog_value *found = page_task(browser, "frame", locator);
    if (!found || !enter(browser, value_at(found, "element")))
        return false;
    insdog_value *entry = map_of("locator", locator);
    insdog->put(entry, "page", value_at(found, "page"));
    const insdog_value *trail = read_trail(browser);
    return write_trail(browser, trail, insdog->length(trail), entry);
}
