#include "launch.h"

#include "values.h"
#include "waiting.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* Chromium makes a socket some 45 bytes below TMPDIR, and a socket's path has at most 107. */
enum { LONGEST_TMPDIR = 56 };
enum { STARTUP_MILLISECONDS = 30000 };

/* The whole path of a program, given as a shell takes it; NULL if there is none. */
static const char *find_program(const char *name) {
    char here[PATH_MAX];
    if (strchr(name, '/')) {
        if (access(name, X_OK) != 0)
            return NULL;
        return *name != '/' && getcwd(here, sizeof here) ? insdog->format("%s/%s", here, name)
                                                         : name;
    }
    for (const char *rest = getenv("PATH"); rest && *rest;) {
        int length = (int)strcspn(rest, ":");
        const char *path =
            length ? find_program(insdog->format("%.*s/%s", length, rest, name)) : NULL;
        if (path)
            return path;
        rest += length + (rest[length] == ':');
    }
    return NULL;
}

static void add_word(insdog_value *list, const char *word) {
    insdog->append(list, insdog->make_text(word));
}

static const insdog_value *driver_command(const char *program, const char *folder, int port) {
    insdog_value *command = insdog->make_list();
    if (strlen(folder) > LONGEST_TMPDIR) {
        add_word(command, "/bin/sh");
        add_word(command, "-c");
        add_word(command, "cd \"$TMPDIR\" && TMPDIR=/proc/$$/cwd exec \"$0\" \"$@\"");
    }
    add_word(command, program);
    add_word(command, insdog->format("--port=%d", port));
    add_word(command, "--enable-chrome-logs");
    return command;
}

static const insdog_value *driver_environment(const char *folder) {
    static const char *const places[] = {"TMPDIR", "HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME",
                                         "XDG_DATA_HOME"};
    insdog_value *env = insdog->make_map();
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        put_text(env, places[i], folder);
    if (getenv("HOME") && !getenv("XAUTHORITY")) /* a window needs it, and HOME has moved */
        put_text(env, "XAUTHORITY", insdog->format("%s/.Xauthority", getenv("HOME")));
    return env;
}

static bool driver_answers(Browser *browser, const insdog_value *service) {
    if (driver_get(browser, "/status"))
        return true;
    pid_t pid = (pid_t)insdog->integer(insdog->get(service, "pid"), 0);
    if (kill(pid, 0) != 0 && errno == ESRCH)
        return refuse(browser, insdog->format("chromedriver ended as it started; see %s",
                                              text_at(service, "log")));
    return not_yet(browser,
                   insdog->format("chromedriver does not answer; see %s", text_at(service, "log")));
}

const char *launch_driver(Browser *browser, const char *folder) {
    const char *program = find_program("chromedriver");
    int port = program ? insdog->free_port() : 0;
    const insdog_value *service = port
                                      ? insdog->start_service(driver_command(program, folder, port),
                                                              driver_environment(folder))
                                      : NULL;
    if (!service) {
        refuse(browser, program ? "cannot start chromedriver"
                                : "chromedriver is not on PATH; install it (on Debian, the package "
                                  "chromium-driver), or give `webdriver: URL`");
        return NULL;
    }
    browser->address = insdog->format("http://127.0.0.1:%d", port);
    return keep_trying(browser, driver_answers, service) ? text_at(service, "log") : NULL;
}

static bool add_size(Browser *browser, insdog_value *flags, const char *size) {
    char *end = NULL;
    long width = strtol(size, &end, 10);
    long height = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    if (width <= 0 || height <= 0 || *end)
        return refuse(browser, insdog->format("'size' is written as 1280x800, not as '%s'", size));
    add_word(flags, insdog->format("--window-size=%ld,%ld", width, height));
    return true;
}

static bool is_headless(const insdog_value *options) {
    const char *headed = getenv("INSDOG_BROWSER_HEADED");
    return insdog->boolean(value_at(options, "headless"), true) &&
           (!headed || !*headed || same_text(headed, "0"));
}

/* These cost time at the start or at each navigation or click, and no page can tell. */
static const char needless_features[] =
    "--disable-features="
    /* Parts of the window that are web pages themselves, with a renderer of their own. */
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,"
    "PreloadTopChromeWebUI,"
    /* A new frame for each document, and a renderer that is started in advance. */
    "RenderDocument,SpareRendererForSitePerProcess,"
    /* A pause after input, in which a click's step could end before its form is sent. */
    "DeferRendererTasksAfterInput,"
    /* Services of Google's. */
    "OptimizationHints,MediaRouter,LensOverlay,Translate,AimEnabled,PreconnectToSearch,"
    "NetworkTimeServiceQuerying,AutofillServerCommunication";

/* They name no profile. The driver then makes one in its TMPDIR, starts on an empty page in place
 * of the costly New Tab page, and closes without waiting for the profile to be saved. */
static const insdog_value *chromium_flags(Browser *browser, const insdog_value *options,
                                          const char *folder) {
    static const char *const quiet[] = {"--no-first-run",
                                        "--disable-background-networking",
                                        "--disable-component-update",
                                        "--disable-sync",
                                        "--disable-quic",
                                        "--disable-breakpad"};
    insdog_value *flags = insdog->make_list();
    for (size_t i = 0; i < sizeof quiet / sizeof *quiet; i++)
        add_word(flags, quiet[i]);
    add_word(flags, needless_features);
    /* A failure shows the log, and the page's console may quote what was filled in. */
    add_word(flags, "--log-level=1");
    if (is_headless(options)) {
        add_word(flags, "--headless");
        add_word(flags, "--disable-gpu");
    } else if (folder && !getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY")) {
        refuse(browser, "there is no display to show a window on: DISPLAY is not set");
        return NULL;
    }
    if (folder) {
        /* Chromium then ends with its driver, and opens no port of its own. */
        add_word(flags, "--remote-debugging-pipe");
        if (geteuid() == 0)
            add_word(flags, "--no-sandbox");
    }
    const char *size = text_at(options, "size");
    if (!add_size(browser, flags, size ? size : "1280x800"))
        return NULL;
    const insdog_value *args = value_at(options, "args");
    if (args && insdog->kind(args) != INSDOG_LIST) {
        refuse(browser, "'args' is a list of Chromium's flags, such as [--lang=de]");
        return NULL;
    }
    for (size_t i = 0; i < insdog->length(args); i++)
        add_word(flags, insdog->text(insdog->item(args, i)));
    return flags;
}

const insdog_value *launch_request(Browser *browser, const insdog_value *options,
                                   const char *folder) {
    const insdog_value *flags = chromium_flags(browser, options, folder);
    if (!flags)
        return NULL;
    insdog_value *chromium = map_of("args", flags);
    const char *binary = text_at(options, "binary");
    const char *path = binary && folder ? find_program(binary) : binary;
    if (binary && !path) {
        refuse(browser, insdog->format("there is no program '%s'", binary));
        return NULL;
    }
    if (path)
        put_text(chromium, "binary", path);
    if (folder) { /* over a pipe, the driver does not notice that Chromium failed to start */
        int64_t patience = insdog->milliseconds(insdog->option("wait_for"), STARTUP_MILLISECONDS);
        insdog->put(chromium, "browserStartupTimeout", insdog->make_integer(patience));
    }
    insdog_value *wanted = map_of("goog:chromeOptions", chromium);
    put_text(wanted, "browserName", "chrome");
    put_text(wanted, "unhandledPromptBehavior", "ignore");
    return map_of("capabilities", map_of("alwaysMatch", wanted));
}
