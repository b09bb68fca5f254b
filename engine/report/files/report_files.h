/* The reports that `--report KIND=FILE` asks for. */
#pragma once

#include "report/files/reporters.h"
#include "report/terminal.h"

typedef struct ReportFile {
    Reporter *reporter;
    const char *path;
} ReportFile;

/* Start with {.out = terminal, .err = terminal}. */
typedef struct ReportFiles {
    Terminal *out; /* takes the report whose FILE is `-` */
    Terminal *err; /* where a failure to write is told */
    VEC(ReportFile) files;
    bool takes_stdout; /* a FILE was `-` */
    bool failed;       /* one could not be written */
} ReportFiles;

/* NULL past the last kind. */
const char *report_kind_name(size_t index);
/* Borrows `request`, makes the file's folder, and checks that the file can be written. False, with
 * the cause in `error`, if not. */
bool report_files_add(ReportFiles *reports, const char *request, Buffer *error);
/* Writes them all. One that cannot be written is told, sets `failed`, and stops no other. */
void report_files_write(ReportFiles *reports, const RunRecord *run,
                        const SceneRecord *const *scenes, size_t count);
/* Does that when the run ends. */
Listener report_files_listener(ReportFiles *reports);
void report_files_free(ReportFiles *reports);
