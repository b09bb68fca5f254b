#include "downloads.h"

#include "devtools.h"
#include "files.h"
#include "page.h"
#include "values.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char mark_script[] = "document[Symbol.for('insdog.saved')] = arguments[0]";

/* It has Chromium download a file that it shows, unless that has the step's mark. A web page is no
 * such file, since it may be a login form in the file's place. It gives a complaint, or null. */
static const char shown_file_script[] =
    "const key = Symbol.for('insdog.saved'), type = document.contentType;"
    "if (document[key] === arguments[0] || /html/.test(type)) return null;"
    "document[key] = arguments[0];"
    "return fetch(location.href, {cache: 'force-cache'}).then(async answer => {"
    "    const file = await answer.blob();"
    "    if (!answer.ok || /html/.test(file.type))"
    "        return `its address gives the status ${answer.status} and ${file.type}`;"
    "    const given = /filename\\*?=(?:utf-8'')?\"?([^\";]+)/i.exec("
    "        answer.headers.get('Content-Disposition'));"
    "    const link = document.createElementNS('http://www.w3.org/1999/xhtml', 'a');"
    "    link.download = given?.[1] ?? location.pathname.split('/').pop();"
    "    try { link.download = decodeURIComponent(link.download) } catch {}"
    "    link.href = URL.createObjectURL(file);"
    "    link.click();"
    "}).catch(String)";

static const insdog_value *run_with_mark(Browser *browser, const char *script) {
    return driver_execute(browser, script, list_of(insdog->make_integer(browser->began)));
}

/* A page that runs no script does not keep a download from coming, but a stray dialog does. */
static bool may_go_on(const Browser *browser, const insdog_value *answer) {
    return answer || browser->error || browser->may_pass;
}

static bool download_shown_file(Browser *browser) {
    const insdog_value *complaint = run_with_mark(browser, shown_file_script);
    if (insdog->kind(complaint) == INSDOG_TEXT)
        return refuse(browser, insdog->format("cannot save the file that is shown: %s",
                                              insdog->text(complaint)));
    return may_go_on(browser, complaint);
}

/* A NULL folder gives downloads back to Chromium's own settings. */
static bool direct_downloads(Browser *browser, const char *folder) {
    insdog_value *parameters = map_of_text("behavior", folder ? "allow" : "default");
    if (folder)
        put_text(parameters, "downloadPath", folder);
    return devtools_send(browser, "Page.setDownloadBehavior", parameters);
}

/* Chromium gives a file its name only when it is whole, and never one that starts with a dot. */
static bool is_partial(const char *name) {
    return *name == '.' || same_text(strrchr(name, '.'), ".crdownload");
}

static bool save(Browser *browser, const char *folder, const char *name, const char *path) {
    const char *source = insdog->format("%s/%s", folder, name);
    struct stat status = {0};
    int error = stat(source, &status) != 0 ? errno : file_copy(source, path);
    unlink(source);
    if (error)
        return refuse(browser, insdog->format("cannot write '%s': %s", path, strerror(error)));
    insdog_value *result = map_of_text("name", name);
    insdog->put(result, "size", insdog->make_integer(status.st_size));
    insdog->set_result("download", result);
    return true;
}

static bool try_saving(Browser *browser, const insdog_value *places) {
    if (browser->dialog && !browser->has_met_dialog) /* the download may wait behind one */
        driver_get_text(browser, "/title");
    DIR *folder = opendir(text_at(places, "folder"));
    if (!folder)
        return refuse(browser, "the folder for downloads is gone");
    insdog_value *names = insdog->make_list();
    bool is_running = false;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (!is_partial(entry->d_name))
            insdog->append(names, insdog->make_text(entry->d_name));
        else if (!same_text(entry->d_name, ".") && !same_text(entry->d_name, ".."))
            is_running = true;
    closedir(folder);
    if (!is_running && !insdog->length(names) && !download_shown_file(browser))
        return false;
    if (is_running || !insdog->length(names))
        return not_yet(browser, is_running ? "the download has not ended"
                                           : "no download has begun, or it broke off");
    if (insdog->length(names) > 1)
        return refuse(browser, insdog->format("several files came: %s", insdog->json(names)));
    return save(browser, text_at(places, "folder"), insdog->text(insdog->item(names, 0)),
                text_at(places, "path"));
}

bool download_by(Browser *browser, Action *action, const insdog_value *options, const char *path) {
    char *folder =
        (char *)insdog->format("%s/download-XXXXXX", text_at(browser->session, "folder"));
    if (!mkdtemp(folder))
        return refuse(browser, "cannot make a folder for the download");
    insdog_value *places = map_of_text("folder", folder);
    put_text(places, "path", path);
    bool is_saved = direct_downloads(browser, folder) &&
                    may_go_on(browser, run_with_mark(browser, mark_script)) &&
                    action(browser, options) && keep_trying(browser, try_saving, places);
    Browser aside = *browser; /* keeps the step's own problem */
    direct_downloads(&aside, NULL);
    return is_saved;
}
