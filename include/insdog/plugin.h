/* The insdog plugin interface, for C and C++.
 *
 * A plugin is a shared library that adds acts (kinds of step) and whole scenes:
 *
 *     static void greet(void) {
 *         const char *who = insdog->text(insdog->option("name"));
 *         insdog->set_result("text", insdog->make_text(insdog->format("hello, %s", who)));
 *     }
 *     INSDOG_PLUGIN {
 *         insdog->add_act("greet", greet, 0, "Greets somebody");
 *         insdog->add_option("name", INSDOG_REQUIRED | INSDOG_SHORTHAND, "whom");
 *         insdog->add_result("text", "the greeting");
 *     }
 *
 * It runs in worker processes, one function at a time in each. INSDOG_PLUGIN runs once in every
 * worker and whenever a file that names the plugin is read, so it should only declare things.
 *
 * Call the host only from the thread that it called you on. It copies every text that it is
 * given. What it returns is valid until your function returns, and is never freed by you.
 *
 * The host table only grows, and a number below never changes its meaning: a plugin loads into
 * every insdog whose INSDOG_ABI_VERSION is at least the one that it was built with. */
#ifndef INSDOG_PLUGIN_H
#define INSDOG_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#define INSDOG_ABI_VERSION 3

#ifdef __cplusplus
#define INSDOG_EXTERN extern "C"
#else
#define INSDOG_EXTERN extern
#endif
#define INSDOG_PRINTF __attribute__((format(printf, 1, 2)))

/* Data as in JSON. A scalar keeps its spelling, so `007` and a 20-digit id arrive as typed. */
typedef struct insdog_value insdog_value;

enum { INSDOG_NULL, INSDOG_BOOL, INSDOG_NUMBER, INSDOG_TEXT, INSDOG_LIST, INSDOG_MAP };

/* Flags of add_act, add_option and add_scene. */
enum {
    INSDOG_REQUIRED = 1,  /* option: it must be given */
    INSDOG_SHORTHAND = 2, /* option: what a value that is no mapping means, as in `http: URL` */
    INSDOG_ONE_OF = 4,    /* option: exactly one of those with this flag must be given */
    /* Option: it is code, such as SQL. A ${...} in it is an error that quotes the option's help,
     * which should say how to pass values instead. */
    INSDOG_CODE = 8,
    INSDOG_ANY_KEYS = 16, /* act: it takes a mapping with keys of the user's choice */
    INSDOG_VERBATIM = 32, /* act: its ${...} are left for `expand` */
    INSDOG_OPENS = 64,    /* any: using it may call temp_dir or start_service */
    /* Checks when the file is read. What a ${...} gives later is for the act to check. */
    INSDOG_SCALAR = 128,        /* option: it is not empty, a list or a mapping */
    INSDOG_DURATION = 256,      /* option: it is one, such as 500ms */
    INSDOG_NAME = 512,          /* option: it names a variable; `true` is as if it were absent */
    INSDOG_EXPECTATIONS = 1024, /* act with any keys, or option: it is as `expect` */
    /* How an option merges with a file's `defaults`. */
    INSDOG_ALTERNATIVE = 2048,   /* a step that gives one takes no default for the others */
    INSDOG_WITH_PREVIOUS = 4096, /* it is part of the same choice as the option declared before */
    INSDOG_ANY_CASE = 8192,      /* its keys are the same in any letter case */
    /* The act gets the default as "defaults.NAME", less the keys that the step overrides, and
     * decides whether to use it. That of an INSDOG_SCALAR is there whatever the step gives. */
    INSDOG_DEFAULT_APART = 16384,
    INSDOG_DEFERS = 32768,  /* act or scene: it may call defer, and what INSDOG_OPENS allows */
    INSDOG_OPENAPI = 65536, /* act: its option `openapi` names a document for check_openapi */
    /* Option: a SCHEME:// at its start must be a word of its help, or `check` refuses it. */
    INSDOG_URL = 131072
};

typedef void insdog_function(void);

typedef struct insdog_host {
    uint32_t size;    /* of this table */
    uint32_t version; /* the host's INSDOG_ABI_VERSION */

    /* Declaring, within INSDOG_PLUGIN. Options and results belong to the latest act. */

    void (*add_act)(const char *name, insdog_function *run, unsigned flags, const char *help);
    /* "auth.user" is a key within "auth", which must be declared first. */
    void (*add_option)(const char *name, unsigned flags, const char *help);
    /* If an act declares results, a path in `expect` or `capture` must start at one. */
    void (*add_result)(const char *name, const char *help);
    /* `keys` is NULL, or the scene's keys in YAML: "depends_on: db\nclosed_by: log_out". `run` is
     * its one step, or NULL if it has none or `keys` has them. */
    void (*add_scene)(const char *name, insdog_function *run, unsigned flags, const char *keys);
    /* The plugin holds live handles from one function to the next, so all run in one worker. */
    void (*keep_state)(void);

    /* What a step is given */

    /* The option or "auth.user", with ${...} expanded; NULL if it is absent. "" gives them all. */
    const insdog_value *(*option)(const char *name);
    /* NULL if it is undefined. */
    const insdog_value *(*variable)(const char *name);
    /* NULL, and the step has failed, if it names an undefined variable. */
    const insdog_value *(*expand)(const insdog_value *value);
    /* Milliseconds until the step times out, and 0 once it must stop. At that time a SIGTERM
     * interrupts what the function waits for; it then has two seconds to return. */
    int64_t (*time_left)(void);

    /* How it ends. It passes unless it says otherwise; the first failure or skip counts. */

    /* Within INSDOG_PLUGIN, it fails the load. */
    void (*fail)(const char *format, ...) INSDOG_PRINTF;
    /* The same, unless the step's `expect` speaks of that result, as for an HTTP status of 404. */
    void (*fail_unless_expected)(const char *result, const char *message);
    /* Skips the scene, and so what depends on it. */
    void (*skip)(const char *format, ...) INSDOG_PRINTF;
    /* For `expect` and `capture`. Their `json` parses a result named "body". */
    void (*set_result)(const char *name, const insdog_value *value);
    /* That result is only the start of something too large, so matching on it may be refused. */
    void (*mark_cut)(const char *name);
    /* Sets a variable, as `capture` does. */
    void (*set_export)(const char *name, const insdog_value *value);
    /* Whether the step's `expect` holds for the results so far: for an act that waits until so. */
    int (*expect_holds)(void);
    /* Fails the step unless the variables meet these expectations, written as in `expect`. */
    void (*assert_variables)(const insdog_value *expectations);

    /* What people see of it, with secrets masked. What it prints is part of its log too. */

    void (*log)(const char *format, ...) INSDOG_PRINTF;
    /* A line that is logged only if the step fails, or with -v. */
    void (*explain)(const char *format, ...) INSDOG_PRINTF;
    /* Adds a file to the scene's artifacts. */
    void (*attach)(const char *name, const void *data, size_t length);
    /* Masks this text from now on. */
    void (*add_secret)(const char *text);

    /* What it leaves open: both need INSDOG_OPENS. They are journaled, kept by `reuse`, and ended
     * when the scene is closed. Each gives NULL, and the step has failed, if it cannot be done. */

    const char *(*temp_dir)(void);
    /* As a `start` step, with no wait for it to be ready. `command` is a list of a program and its
     * arguments, `env` a mapping or NULL. Gives a mapping of `pid` and `log`, a path. */
    const insdog_value *(*start_service)(const insdog_value *command, const insdog_value *env);

    /* Reading values. Each takes NULL, as a null. */

    int (*kind)(const insdog_value *value);
    /* A scalar's spelling or a structure's JSON, with a NUL after it. NULL stays NULL. */
    const char *(*text)(const insdog_value *value);
    const char *(*json)(const insdog_value *value);
    /* The bytes of a scalar, the items of a list, the entries of a mapping. */
    size_t (*length)(const insdog_value *value);
    /* These three give NULL where there is nothing. */
    const insdog_value *(*item)(const insdog_value *list_or_map, size_t index);
    const char *(*key)(const insdog_value *map, size_t index);
    const insdog_value *(*get)(const insdog_value *map, const char *key);
    /* Each gives `fallback` for NULL, and also fails the step if the value is something else. */
    int (*boolean)(const insdog_value *value, int fallback);
    int64_t (*integer)(const insdog_value *value, int64_t fallback);
    int64_t (*milliseconds)(const insdog_value *duration, int64_t fallback);

    /* Making values. A NULL in place of a value or a text is a null. */

    const insdog_value *(*make_text)(const char *text);
    const insdog_value *(*make_bytes)(const void *data, size_t length);
    const insdog_value *(*make_integer)(int64_t number);
    /* Also for booleans and for numbers of any size. NULL if the text is not JSON. */
    const insdog_value *(*parse_json)(const char *text, size_t length);
    insdog_value *(*make_list)(void);
    insdog_value *(*make_map)(void);
    void (*append)(insdog_value *list, const insdog_value *item);
    /* The key must be new to the mapping. */
    void (*put)(insdog_value *map, const char *key, const insdog_value *value);
    const char *(*format)(const char *format, ...)INSDOG_PRINTF;
    /* Zeroed memory that lasts as long as values do. */
    void *(*allocate)(size_t size);

    /* Declares a right use of the latest act, in one line of YAML. A wrong use shows it. */
    void (*add_example)(const char *step);
    /* A TCP port that is free on loopback, and never the same one twice in a run. 0, and the step
     * has failed, if there is none. */
    int (*free_port)(void);

    /* Since version 2 */

    /* Shows a warning with the step's place, whether the step passes or not. */
    void (*warn)(const char *format, ...) INSDOG_PRINTF;
    /* As `fail`, for an act that could not do its work: `expect_failure` does not cover it. */
    void (*error)(const char *format, ...) INSDOG_PRINTF;
    /* That result cannot be trusted: it is an `error` if `expect`, `capture` or `skip_if` may read
     * it. Call it after the last set_result. */
    void (*error_if_read)(const char *result, const char *message);
    /* Whether `expect`, `capture` or `skip_if` may look at that result. */
    int (*reads_result)(const char *name);
    /* The step leaves something open for the plugin's next step, such as a connection. The host
     * calls `release` before a command or another plugin's step starts in any slot, at once if one
     * is running, and when no step follows within 0.1 s. `release` must not call the host. */
    void (*hold)(insdog_function *release);
    /* Has all other workers release what they hold, and hold nothing until this step ends. */
    void (*release_others)(void);

    /* Since version 3 */

    /* Call one before opening or looking for a file, whether or not it exists. Kept state is stale,
     * and `watch` runs again, once a project file that was read has changed, unless the scene wrote
     * it. A relative path starts at the step's folder. Both keep errno. */
    void (*reads_file)(const char *path);
    void (*writes_file)(const char *path);
    /* Owes a step of this plugin's `act` from now on, as the `defer` of a file does. The act gets
     * `options`, a mapping, just as they are. It needs INSDOG_DEFERS. Gives 0, and the step has
     * failed, if it cannot be done. */
    int (*defer)(const char *act, const insdog_value *options);

    /* The unit is the test with its hooks; for set-up and clean-up, it is that scene. */

    /* When the unit began, in microseconds of CLOCK_MONOTONIC. */
    int64_t (*unit_began)(void);
    /* Keeps a value until the unit ends, if this step passes. `recall` gives it, or NULL. */
    void (*remember)(const char *key, const insdog_value *value);
    const insdog_value *(*recall)(const char *key);
    /* 1 if the mapping meets the expectations, written as in `expect`; 0 if it does not, or lacks
     * what they ask about; -1, and the step has failed, if that cannot be judged. */
    int (*meets)(const insdog_value *map, const insdog_value *expectations);

    /* A service is a mapping with its `log`, as from start_service or a `start` step. Each gives 0
     * or NULL, and the step has failed, if it is not open in this run. */

    /* Gives a mapping of `running`, `stopped` (by signal_service), `log_start` (the size of its log
     * when the unit began) and, once it has ended, `exit` and `signal` as far as they are known. */
    const insdog_value *(*service_state)(const insdog_value *service);
    /* Sends its processes a signal, such as "TERM". Its end is then not reported. */
    int (*signal_service)(const insdog_value *service, const char *signal);

    /* Fails the step unless an HTTP response fits the OpenAPI document that the option `openapi`
     * names, if it names one. The mapping has the request's `method` and `path`, and `status`,
     * `content_type` and `body`, which is null if it is not at hand as a whole. */
    void (*check_openapi)(const insdog_value *response);
} insdog_host;

/* The host, in every file of the plugin. A step runs in the folder of its YAML file. */
INSDOG_EXTERN __attribute__((visibility("hidden"))) const insdog_host *insdog;

/* The one exported function. It returns the version that the plugin needs, and touches the host
 * only if that is new enough. */
INSDOG_EXTERN __attribute__((visibility("default"))) uint32_t
insdog_plugin_init(const insdog_host *host);

/* Defines both. Write it once, as the head of the function that declares the plugin's parts. */
#define INSDOG_PLUGIN                                                                              \
    const insdog_host *insdog;                                                                     \
    static void insdog_declare(void);                                                              \
    uint32_t insdog_plugin_init(const insdog_host *host) {                                         \
        if (host->version >= INSDOG_ABI_VERSION) {                                                 \
            insdog = host;                                                                         \
            insdog_declare();                                                                      \
        }                                                                                          \
        return INSDOG_ABI_VERSION;                                                                 \
    }                                                                                              \
    static void insdog_declare(void)

#endif
