/* `switch`: the window or frame that later steps act on. */
#include "actions.h"
#include "frames.h"
#include "values.h"

#include <fcntl.h>
#include <unistd.h>

/* Which windows were visited is noted in the browser's folder, where every worker sees it. */
static const char *visit_mark(const Browser *browser, const char *handle) {
    return insdog->format("%s/visited-%s", text_at(browser->session, "folder"), handle);
}

static bool is_new(const Browser *browser, const char *handle) {
    return !same_text(handle, text_at(browser->session, "window")) &&
           access(visit_mark(browser, handle), F_OK) != 0;
}

static bool enter_window(Browser *browser, const char *handle) {
    return driver_post(browser, "/window", map_of_text("handle", handle));
}

static bool visit_window(Browser *browser, const char *handle) {
    int mark = open(visit_mark(browser, handle), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (mark >= 0)
        close(mark);
    return enter_window(browser, handle);
}

/* A title can only be read from within its window, so a search that fails goes back. */
static bool try_title(Browser *browser, const insdog_value *handles, const char *wanted) {
    const char *current = insdog->text(driver_get_text(browser, "/window"));
    const char *partial = NULL;
    insdog_value *titles = insdog->make_list();
    for (size_t i = 0; i < insdog->length(handles); i++) {
        const char *handle = insdog->text(insdog->item(handles, i));
        const char *title =
            enter_window(browser, handle) ? insdog->text(driver_get_text(browser, "/title")) : NULL;
        if (same_text(title, wanted))
            return visit_window(browser, handle);
        if (!partial && title && strstr(title, wanted))
            partial = handle;
        insdog->append(titles, insdog->make_text(title));
    }
    if (partial)
        return visit_window(browser, partial);
    if (current)
        enter_window(browser, current);
    return not_yet(browser, insdog->format("no window has the title '%s'; there are %s", wanted,
                                           insdog->json(titles)));
}

/* WebDriver lists windows in any order; here the main one is first. */
static const insdog_value *list_windows(Browser *browser) {
    const insdog_value *handles = driver_get(browser, "/window/handles");
    const insdog_value *first = value_at(browser->session, "window");
    insdog_value *ordered = list_of(first);
    for (size_t i = 0; i < insdog->length(handles); i++)
        if (!same_text(insdog->text(insdog->item(handles, i)), insdog->text(first)))
            insdog->append(ordered, insdog->item(handles, i));
    return handles ? ordered : NULL;
}

static bool try_window(Browser *browser, const insdog_value *which) {
    const char *name = insdog->text(which);
    if (same_text(name, "main"))
        return enter_window(browser, text_at(browser->session, "window"));
    const insdog_value *handles = list_windows(browser);
    if (!handles)
        return false;
    if (insdog->kind(which) == INSDOG_NUMBER) {
        const insdog_value *handle = insdog->item(handles, (size_t)insdog->integer(which, 0));
        return handle ? visit_window(browser, insdog->text(handle))
                      : not_yet(browser, insdog->format("there is no window %s among %zu, counted "
                                                        "from 0",
                                                        name, insdog->length(handles)));
    }
    if (!same_text(name, "new"))
        return try_title(browser, handles, name);
    for (size_t i = insdog->length(handles); i-- > 0;)
        if (is_new(browser, insdog->text(insdog->item(handles, i))))
            return visit_window(browser, insdog->text(insdog->item(handles, i)));
    return not_yet(browser, "no new window has opened");
}

bool switch_context(Browser *browser, const insdog_value *options) {
    const insdog_value *window = insdog->get(options, "window");
    if (!window)
        return keep_trying(browser, frames_try_switch, insdog->get(options, "frame"));
    if (!keep_trying(browser, try_window, window))
        return false;
    frames_forget(browser);
    return true;
}
