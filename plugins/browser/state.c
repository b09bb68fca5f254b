/* `save_state` and `load_state`: {"cookies": [...], "local_storage": {ORIGIN: {KEY: VALUE}}}.
 * WebDriver reaches only the current page's cookies, so they go through Chromium's DevTools. */
#include "actions.h"
#include "page.h"
#include "values.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const insdog_value *devtools(Browser *browser, const char *command,
                                    const insdog_value *parameters) {
    insdog_value *body = map_of_text("cmd", command);
    insdog->put(body, "params", parameters);
    return driver_post(browser, "/goog/cdp/execute", body);
}

static void make_parents(const char *path) {
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));)
        mkdir(insdog->format("%.*s", (int)(slash - path), path), 0700);
}

/* With mode 0600, and whole or not at all. Gives 0 or an errno. */
static int write_privately(const char *path, const char *text) {
    char *draft = (char *)insdog->format("%s.XXXXXX", path);
    make_parents(path);
    int file = mkstemp(draft);
    if (file < 0)
        return errno;
    int error = dprintf(file, "%s\n", text) < 0 ? errno : 0;
    if (close(file) != 0 || (!error && rename(draft, path) != 0))
        error = errno;
    if (error)
        unlink(draft);
    return error;
}

bool save_state(Browser *browser, const insdog_value *path) {
    const insdog_value *storage = page_task(browser, "storage", insdog->make_map());
    const insdog_value *jar =
        storage ? devtools(browser, "Storage.getCookies", insdog->make_map()) : NULL;
    if (!jar)
        return false;
    if (insdog->kind(value_at(jar, "cookies")) != INSDOG_LIST)
        return refuse(browser, "the driver gave no list of cookies");
    insdog_value *state = map_of("cookies", value_at(jar, "cookies"));
    insdog->put(state, "local_storage", value_at(storage, "origins"));
    int error = write_privately(insdog->text(path), insdog->json(state));
    return !error || refuse(browser, insdog->format("cannot write the state file '%s': %s",
                                                    insdog->text(path), strerror(error)));
}

static const insdog_value *read_state(Browser *browser, const char *path) {
    FILE *file = fopen(path, "re");
    if (!file) {
        refuse(browser,
               insdog->format("cannot read the state file '%s': %s", path, strerror(errno)));
        return NULL;
    }
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = getdelim(&text, &capacity, '\0', file);
    const insdog_value *state = length > 0 ? insdog->parse_json(text, (size_t)length) : NULL;
    free(text);
    fclose(file);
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

bool load_state(Browser *browser, const insdog_value *path) {
    const insdog_value *state = read_state(browser, insdog->text(path));
    if (!state ||
        !devtools(browser, "Storage.setCookies", map_of("cookies", value_at(state, "cookies"))))
        return false;
    const insdog_value *origins = value_at(state, "local_storage");
    for (size_t i = 0; i < insdog->length(origins); i++)
        if (!restore_storage(browser, insdog->key(origins, i), insdog->item(origins, i)))
            return false;
    return true;
}
