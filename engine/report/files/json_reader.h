/* A JSON report, back as records. */
#pragma once

#include "base/record.h"

typedef struct ReadReport {
    const char *path;
    RunRecord run;
    SceneRecord *scenes;
    size_t count;
} ReadReport;

/* False, with the path and the cause in `error`, if the file is no report. Borrows `path`. */
bool json_report_read(Arena *arena, const char *path, ReadReport *report, Buffer *error);
