/* The record of what a scene uses, filled as its steps run, with those of its chains and calls.
 *
 * Templates and file_open_at report to it through base/uses.h, and a command through
 * usage/commands.h. It holds the names that were looked up or are words of a command, and for kept
 * state the files too. A later run compares both, and a closer gets the values behind the names. */
#pragma once

#include "usage/file_uses.h"
#include "usage/learning.h"
#include "usage/names.h"
#include "usage/report.h"

typedef struct Usage {
    UseListener listener; /* first, so that it leads back here */
    Project *project;
    NameSet names;
    NameSet scripts;    /* those whose words have been read */
    FileUses *files;    /* NULL unless files are being recorded */
    Learning *learning; /* NULL unless the processes are being observed as well */
    UseReport report;
    bool only_reports; /* neither kept state nor a closer relies on this record */
} Usage;

/* A record of names alone, which lives in the project's arena and needs no freeing. */
Usage *usage_new(Project *project);
/* From now on, the receiver hears of each file that the scene uses. */
void usage_report_to(Usage *usage, UseReceiver *receiver, const Scenario *scenario,
                     const Scene *scene);
/* Records files too, until usage_end_files. `run_began` is as for file_uses_new. */
void usage_begin_files(Usage *usage, Micros run_began);
/* Returns the facts to keep, packed; or NULL if the build has not `passed`. `*gap` becomes the
 * reason why the observer may have missed something, or NULL. */
const Value *usage_end_files(Usage *usage, bool passed, const char **gap);
/* `usage` may be NULL. */
Learning *usage_learning(const Usage *usage);

/* Each takes an absolute path, and passes over one that is not the project's. */
void usage_note_file(Usage *usage, const char *path, FileUse use);
void usage_note_glob(Usage *usage, const char *glob);
