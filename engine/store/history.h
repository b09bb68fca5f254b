/* Reads recorded runs back. The caller frees the vectors; the rest lives in the arena. A run whose
 * program has died without recording its end has the status "killed". */
#pragma once

#include "base/map.h"
#include "store/store.h"

/* The newest `count` runs, of those in which `name` took part if it is not NULL. */
typedef struct HistoryWindow {
    int64_t count;
    const char *name; /* a scenario, its file as it was typed, a scene, or `scenario/scene` */
} HistoryWindow;

typedef struct PastRun {
    RunRecord record;
    int64_t passed, failed; /* tests; blocked ones count as failed */
    Micros saved;
} PastRun;

/* How a scene did over a window. Attempts that fail without failing the run do not count. */
typedef struct SceneTrend {
    const char *scenario, *scene;
    int64_t passed, failed;
    int64_t retried; /* how many of the passes needed a retry */
    Micros mean, longest;
} SceneTrend;

/* A test, or one of its `when` scenes, whose latest result is failed or blocked. */
typedef struct PastFailure {
    const char *scenario_key, *test;
    const char *when; /* NULL for the test itself */
} PastFailure;

typedef VEC(PastRun) PastRuns;
typedef VEC(const SceneRecord *) PastScenes;
typedef VEC(SceneTrend) SceneTrends;
typedef VEC(PastFailure) PastFailures;

/* Newest first. */
PastRuns history_runs(Store *store, Arena *arena, HistoryWindow window);
bool history_find_run(Store *store, Arena *arena, int64_t id, RunRecord *run);
/* The newest run that had tests to run, or has not recorded its end and so may have; or 0. */
int64_t history_latest_test_run(Store *store);
/* With their steps, in order of ending. */
PastScenes history_scenes(Store *store, Arena *arena, int64_t run);
/* Slowest first. */
SceneTrends history_trends(Store *store, Arena *arena, HistoryWindow window);
/* Over all runs. Skipped results do not count. */
PastFailures history_failures(Store *store, Arena *arena);

/* How long scenes took when they last ran. */
typedef struct PastDurations {
    Map by_scene;
    Buffer key;
    Arena arena;
} PastDurations;

/* From the newest `rows` results. */
PastDurations history_durations(Store *store, int64_t rows);
/* -1 if it is not known. */
Micros past_duration(PastDurations *past, const char *scenario_key, const char *scene);
void past_durations_free(PastDurations *past);

static inline bool trend_is_flaky(const SceneTrend *trend) {
    return trend->retried || (trend->passed && trend->failed);
}
