/* Makes one run of the reports of all its shards. */
#pragma once

#include "report/files/json_reader.h"

typedef struct Merged {
    RunRecord run;
    VEC(const SceneRecord *) scenes;
} Merged;

/* Changes the reports' records, and borrows them. There is at least one report. */
Merged merge_records(Arena *arena, ReadReport *reports, size_t count, bool allows_empty);
