/* `save_state` and `load_state`: {"cookies": [...], "local_storage": {ORIGIN: {KEY: VALUE}}}.
 * WebDriver reaches only the current page's cookies, so they go through Chromium's DevTools. */
#include "actions.h"
#include "devtools.h"
#include "files.h"
#include "page.h"
#include "values.h"

bool save_state(Browser *browser, const insdog_value *path) {
    const insdog_value *storage = page_task(browser, "storage", insdog->make_map());
    const insdog_value *jar =
        storage ? devtools_send(browser, "Storage.getCookies", insdog->make_map()) : NULL;
    if (!jar)
        return false;
    if (insdog->kind(value_at(jar, "cookies")) != INSDOG_LIST)
        return refuse(browser, "the driver gave no list of cookies");
    insdog_value *state = map_of("cookies", value_at(jar, "cookies"));
    insdog->put(state, "local_storage", value_at(storage, "origins"));
    int error = file_write_json(insdog->text(path), state);
    return !error || refuse(browser, insdog->format("cannot write the state file '%s': %s",
                                                    insdog->text(path), strerror(error)));
}

static const insdog_value *read_state(Browser *browser, const char *path) {
    const insdog_value *state = NULL;
    int error = file_read_json(path, &state);
    if (error) {
        refuse(browser,
               insdog->format("cannot read the state file '%s': %s", path, strerror(error)));
        return NULL;
    }
    if (insdog->kind(value_at(state, "cookies")) == INSDOG_LIST &&
        insdog->kind(value_at(state, "local_storage")) == INSDOG_MAP)
        return state;
    refuse(browser, insdog->format("'%s' is not a file that save_state wrote", path));
    return NULL;
}

/* Only a page of an origin can write its storage. The first one tried is the least likely to run
 * the application or to redirect. */
static bool visit_and_store(Browser *browser, const char *origin, const insdog_value *items) {
    static const char *const pages[] = {"/robots.txt", "/"};
    insdog_value *options = map_of_text("origin", origin);
    insdog->put(options, "items", items);
    for (size_t i = 0; i < sizeof pages / sizeof *pages; i++)
        if (page_visit(browser, insdog->format("%s%s", origin, pages[i])) &&
            page_task(browser, "store", options))
            return true;
    return refuse(browser, insdog->format("cannot restore the local storage of %s: %s", origin,
                                          browser->problem));
}

/* In a tab of its own, so that the current page stays. */
static bool restore_storage(Browser *browser, const char *origin, const insdog_value *items) {
    const insdog_value *current = driver_get_text(browser, "/window");
    const insdog_value *tab = current ? driver_post(browser, "/window/new", NULL) : NULL;
    if (!tab || !driver_post(browser, "/window", map_of("handle", value_at(tab, "handle"))))
        return false;
    bool is_stored = visit_and_store(browser, origin, items);
    driver_delete(browser, "/window");
    return driver_post(browser, "/window", map_of("handle", current)) && is_stored;
}

/* Chromium takes a Secure cookie from http://localhost, but refuses to be told that it did. */
static const insdog_value *settable_cookies(const insdog_value *saved) {
    insdog_value *cookies = insdog->make_list();
    for (size_t i = 0; i < insdog->length(saved); i++) {
        const insdog_value *old = insdog->item(saved, i);
        bool is_secure = same_text(text_at(old, "secure"), "true");
        insdog_value *cookie = insdog->make_map();
        for (size_t k = 0; insdog->key(old, k); k++)
            if (!is_secure || !same_text(insdog->key(old, k), "sourceScheme"))
                insdog->put(cookie, insdog->key(old, k), insdog->item(old, k));
        insdog->append(cookies, cookie);
    }
    return cookies;
}

bool load_state(Browser *browser, const insdog_value *path) {
    const insdog_value *state = read_state(browser, insdog->text(path));
    if (!state || !devtools_send(browser, "Storage.setCookies",
                                 map_of("cookies", settable_cookies(value_at(state, "cookies")))))
        return false;
    const insdog_value *origins = value_at(state, "local_storage");
    for (size_t i = 0; i < insdog->length(origins); i++)
        if (!restore_storage(browser, insdog->key(origins, i), insdog->item(origins, i)))
            return false;
    return true;
}
