/* From a command line to a plan: the part that run, plan, list and check share. */
#pragma once

#include "cli/shard.h"
#include "plugin/catalog.h"
#include "run/run.h"

#define STD_FOLDER "share/insdog/std"

#define PATHS_HELP                                                                                 \
    "A PATH is a scenario file or a folder of them. The default is scenarios/ if it\n"             \
    "exists, else the files in the current folder.\n"

extern const OptionGroup by_scenario_options, filter_options, order_options, stage_options,
    variable_options, plugin_options;

typedef struct Workload {
    Catalog catalog;
    Suite suite;
    Selection selection;
    const char *seed;       /* the selection's, in decimal; NULL without --random */
    const Scope *overrides; /* --vars-file, then --var */
    RunWatcher *watcher;    /* in a round of `insdog watch`; else NULL */
    Plan plan;
    Diagnostics diagnostics;
} Workload;

/* Loads and plans, writes any errors and warnings, and calls `use` if there was no error. Returns
 * the exit status. */
int workload_use(Invocation *invocation, int (*use)(Invocation *invocation, Workload *workload));

typedef struct WorkloadHook {
    /* Is called between loading, even if that failed, and planning. It may change the selection.
     * False stops the command with EXIT_USAGE. */
    bool (*loaded)(struct WorkloadHook *hook, Invocation *invocation, Workload *workload,
                   bool is_loaded);
} WorkloadHook;

/* As workload_use; the hook may be NULL. */
int workload_use_hooked(Invocation *invocation, WorkloadHook *hook,
                        int (*use)(Invocation *invocation, Workload *workload));
/* Moves the pending messages to stderr. */
void workload_write_diagnostics(Invocation *invocation, Diagnostics *diagnostics);
/* With the folders of --plugin-dir. */
void workload_open_catalog(Invocation *invocation, Catalog *catalog);
/* The name in the text `name=value` of a --var. */
const char *assignment_name(Arena *arena, const char *assignment);
/* The file's variables with the overrides; the overrides alone after an error, which is left for
 * the run to report. */
const Scope *workload_variables(Arena *arena, const Library *library, const Scope *overrides);
