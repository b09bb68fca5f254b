/* Runs a plan. */
#pragma once

#include "plan/plan.h"
#include "run/core/options.h"
#include "step/variables/scope.h"
#include "store/ledger.h"
#include "usage/report.h"

enum { EXIT_PASSED = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_EMPTY = 3, EXIT_SIGNAL_BASE = 128 };

/* Reads the files that own stored state, when a run has not loaded them. */
typedef struct ScenarioFiles {
    /* NULL if the file is gone or has errors. The suite stays valid until the run has ended. */
    const Suite *(*read)(struct ScenarioFiles *files, const char *path);
} ScenarioFiles;

typedef enum {
    REPEAT_NEVER,
    REPEAT_UNTIL_FAIL,
    REPEAT_UNTIL_PASS,
    REPEAT_AFTER_TIMEOUT
} RepeatMode;

/* Tries each test again at once, in place of its own `retry`. The last try gives the verdict. */
typedef struct TestRepeat {
    RepeatMode mode;
    int32_t tries; /* at most */
} TestRepeat;

/* Follows what each scene uses, for `insdog watch`. */
typedef struct RunWatcher {
    UseReceiver uses;
    void (*scene_ended)(struct RunWatcher *watcher, const Scenario *scenario, const Scene *scene,
                        Status status);
} RunWatcher;

typedef struct RunOptions {
    RunWatcher *watcher;    /* may be NULL */
    ScenarioFiles *files;   /* may be NULL */
    const Scope *overrides; /* --vars-file, then --var */
    Micros step_timeout;    /* 0 for the default */
    Micros deadline;        /* 0 for none */
    int32_t jobs;           /* slots; 0 means 1 */
    bool keeps_order;       /* with several slots too, jobs start in the plan's order */
    const char *seed;       /* of --random, for the record; or NULL */
    const char *shard;      /* "I/N", for the record; or NULL */
    TestRepeat repeat;
    bool fail_fast;
    bool fresh; /* all kept state is stale */
    bool allow_empty;
    bool is_trial;             /* see RunRecord */
    bool updates_files;        /* golden files */
    bool keeps_long_output;    /* of passed steps too */
    TextList arguments;        /* the command line, for the record */
    ShellOptions *shell;       /* for `insdog shell` and --debug; else NULL */
    const Listener *listeners; /* besides the store's own */
    size_t listener_count;
} RunOptions;

/* Runs to the end, clean-up included, and returns the exit status. EXIT_USAGE means that
 * `diagnostics` has errors and nothing ran. Takes over SIGINT, SIGTERM, SIGHUP and SIGCHLD for the
 * rest of the process; SIGPIPE must already be ignored. */
int run_plan(const Plan *plan, Store *store, const RunOptions *options, Diagnostics *diagnostics);

/* The most jobs that the limit on open files allows, with that many plugins loaded. */
int32_t run_possible_jobs(size_t plugins);

typedef struct CleanupOptions {
    bool forgets; /* drops closers instead of running them; services are still stopped */
    /* Chooses the rows to close; NULL for all. */
    bool (*selects)(void *context, Owner owner);
    void *context;
} CleanupOptions;

/* Ends dead runs' steps, and closes what they owed, what was left or failed, and kept state, the
 * newest first. What a live run owes or uses is left alone. Records the clean-up as a run, and
 * returns the exit status. */
int run_cleanup(Store *store, const RunOptions *options, const CleanupOptions *cleanup);

/* The program starts itself with this first argument to mask a service's log. */
#define LOG_MASKER_COMMAND "--internal-log-keeper"
int log_masker_main(void);
