/* Reads and checks scenario files. */
#pragma once

#include "scenario/model/model.h"

typedef struct LoadOptions {
    const char *std_folder; /* where `include: std:NAME` finds NAME.yaml */
    PluginFinder *plugins;  /* NULL if there are none, not even the built-in acts */
} LoadOptions;

/* Loads files and folders; with no path, `scenarios/` or else the files in `.`. Returns false
 * after reporting every error. Either way the caller frees the suite, after writing the
 * diagnostics, which point into it.
 *
 * In a loaded suite every Ref is resolved, and `depends_on` and `prepared_by` form no cycle. */
bool suite_load(Suite *suite, const char *const *paths, size_t path_count,
                const LoadOptions *options, Diagnostics *diagnostics);

/* The same for one file's content, as if read from `path`. */
bool suite_load_text(Suite *suite, const char *path, const char *text, size_t length,
                     const LoadOptions *options, Diagnostics *diagnostics);

/* Reads a --vars-file (YAML, JSON or .env) into a mapping. NULL after reporting errors. */
const Value *vars_file_load(Arena *arena, const char *path, Diagnostics *diagnostics);
