#include "store/history.h"

#include "base/text.h"
#include "store/internal.h"
#include "store/locks.h"

/* In these, ?1 is a window's name and ?2 its count. */
#define IS_NAMED "(?1 IS NULL OR ?1 IN (scenario, scenario_file, scene, scenario || '/' || scene))"
#define IN_RUN(id) "results.id BETWEEN " id " << 32 AND ((" id " + 1) << 32) - 1"
#define IN_THIS_RUN IN_RUN("runs.id")
#define IN_RECENT_RUN IN_RUN("recent.id")
#define WINDOW                                                                                     \
    "(SELECT id FROM runs WHERE ?1 IS NULL AND NOT is_trial"                                       \
    " OR EXISTS (SELECT 1 FROM results WHERE " IN_THIS_RUN " AND " IS_NAMED ")"                    \
    " ORDER BY id DESC LIMIT ?2) AS recent"

_Static_assert(RUN_SHIFT == 32, "IN_RUN spells the shift out");

static sqlite3_stmt *window_query(Sql *sql, const char *text, HistoryWindow window) {
    sqlite3_stmt *query = sql_with_text(sql, text, window.name);
    sql_bind_integer(sql, query, 2, window.count);
    return query;
}

static bool read_run(Sql *sql, Arena *arena, int64_t id, RunRecord *run) {
    sqlite3_stmt *query = sql_select_fields(sql, run_fields, "FROM runs WHERE id = ?");
    sql_bind_integer(sql, query, 1, id);
    if (!sql_next(sql, query))
        return false;
    sql_read_fields(sql, arena, query, run_fields, run);
    sqlite3_reset(query);
    return true;
}

bool history_find_run(Store *store, Arena *arena, int64_t id, RunRecord *run) {
    if (!read_run(&store->sql, arena, id, run))
        return false;
    /* Read again once the program is gone, since it may have ended well in between. */
    if (text_equal(run->status, "running") && !locks_run_is_alive(store, id) &&
        read_run(&store->sql, arena, id, run) && text_equal(run->status, "running"))
        run->status = "killed";
    return true;
}

int64_t history_latest_test_run(Store *store) {
    return sql_integer(&store->sql, "SELECT ifnull(max(id), 0) FROM runs"
                                    " WHERE status IN ('running', 'killed') AND NOT is_trial"
                                    " OR status <> 'empty' AND EXISTS (SELECT 1 FROM results"
                                    " WHERE role = 'test' AND " IN_THIS_RUN ")");
}

PastRuns history_runs(Store *store, Arena *arena, HistoryWindow window) {
    Sql *sql = &store->sql;
    PastRuns runs = {0};
    sqlite3_stmt *query = window_query(
        sql,
        "SELECT recent.id, sum(role IN ('test', 'when') AND status = 'passed'),"
        " sum(role IN ('test', 'when') AND status IN ('failed', 'blocked')), sum(saved_ms) * 1000"
        " FROM " WINDOW " LEFT JOIN results ON " IN_RECENT_RUN " AND NOT tolerated"
        " GROUP BY recent.id ORDER BY recent.id DESC",
        window);
    while (sql_next(sql, query))
        VEC_PUSH(runs, (PastRun){.record.id = sqlite3_column_int64(query, 0),
                                 .passed = sqlite3_column_int64(query, 1),
                                 .failed = sqlite3_column_int64(query, 2),
                                 .saved = sqlite3_column_int64(query, 3)});
    size_t found = 0; /* another program may prune meanwhile */
    for (size_t i = 0; i < runs.count; i++)
        if (history_find_run(store, arena, runs.items[i].record.id, &runs.items[i].record))
            runs.items[found++] = runs.items[i];
    runs.count = found;
    return runs;
}

/* The id of the row, which these queries put after the fields. */
static int64_t last_column(sqlite3_stmt *query) {
    return sqlite3_column_int64(query, sqlite3_column_count(query) - 1);
}

PastScenes history_scenes(Store *store, Arena *arena, int64_t run) {
    Sql *sql = &store->sql;
    PastScenes scenes = {0};
    VEC(StepRecord) steps = {0};
    sqlite3_stmt *results = sql_select_fields(
        sql, scene_fields, ", id FROM results WHERE id >= ? AND id < ? ORDER BY id");
    sqlite3_stmt *attempts = sql_select_fields(
        sql, flat_step_fields, ", result FROM steps WHERE id >= ? AND id < ? ORDER BY id");
    for (int bound = 0; bound < 2; bound++) {
        sql_bind_integer(sql, results, bound + 1, (run + bound) << RUN_SHIFT);
        sql_bind_integer(sql, attempts, bound + 1, (run + bound) << RUN_SHIFT);
    }
    /* Steps were written in the order of their scenes, so one pass over both pairs them. */
    bool has_step = sql_next(sql, attempts);
    while (sql_next(sql, results)) {
        SceneRecord *scene = ARENA_NEW(arena, SceneRecord);
        sql_read_fields(sql, arena, results, scene_fields, scene);
        steps.count = 0;
        while (has_step && last_column(attempts) == last_column(results)) {
            int64_t deepest = steps.count ? VEC_LAST(steps).depth + 1 : 0;
            VEC_PUSH(steps, (StepRecord){0});
            sql_read_fields(sql, arena, attempts, flat_step_fields, &VEC_LAST(steps));
            if (VEC_LAST(steps).depth < 0 || VEC_LAST(steps).depth > deepest)
                VEC_LAST(steps).depth = 0; /* Somebody has deleted the row of its call. */
            has_step = sql_next(sql, attempts);
        }
        scene->steps = ARENA_KEEP(arena, steps);
        scene->step_count = steps.count;
        VEC_PUSH(scenes, scene);
    }
    sqlite3_reset(attempts);
    VEC_FREE(steps);
    return scenes;
}

SceneTrends history_trends(Store *store, Arena *arena, HistoryWindow window) {
    Sql *sql = &store->sql;
    SceneTrends trends = {0};
    sqlite3_stmt *query =
        window_query(sql,
                     "SELECT ifnull(scenario, ''), ifnull(scene, ''),"
                     " sum(status = 'passed'), sum(status = 'failed'), sum(flaky),"
                     " avg(duration_ms) * 1000 AS mean, max(duration_ms) * 1000"
                     " FROM " WINDOW " CROSS JOIN results ON " IN_RECENT_RUN
                     " WHERE status IN ('passed', 'failed') AND NOT tolerated"
                     " AND role <> 'service' AND " IS_NAMED
                     " GROUP BY scenario_key, scenario, scene ORDER BY mean DESC, scenario, scene",
                     window);
    while (sql_next(sql, query))
        VEC_PUSH(trends, (SceneTrend){.scenario = sql_column_text(arena, query, 0),
                                      .scene = sql_column_text(arena, query, 1),
                                      .passed = sqlite3_column_int64(query, 2),
                                      .failed = sqlite3_column_int64(query, 3),
                                      .retried = sqlite3_column_int64(query, 4),
                                      .mean = sqlite3_column_int64(query, 5),
                                      .longest = sqlite3_column_int64(query, 6)});
    return trends;
}

PastFailures history_failures(Store *store, Arena *arena) {
    Sql *sql = &store->sql;
    PastFailures failures = {0};
    /* A test's latest run counts, and of its rounds there the worst: `latest` is odd if one failed.
     */
    sqlite3_stmt *query = sql_statement(
        sql, "SELECT scenario_key, test, follower FROM (SELECT scenario_key, test, follower,"
             " max(run * 2 + (status IN ('failed', 'blocked'))) AS latest FROM"
             " (SELECT scenario_key, run, status, iif(role = 'when', serves, scene) AS test,"
             " iif(role = 'when', scene, NULL) AS follower FROM results"
             " WHERE role IN ('test', 'when') AND status <> 'skipped' AND NOT tolerated)"
             " GROUP BY scenario_key, test, follower) WHERE latest % 2"
             " AND scenario_key NOT NULL AND test NOT NULL");
    while (sql_next(sql, query))
        VEC_PUSH(failures, (PastFailure){.scenario_key = sql_column_text(arena, query, 0),
                                         .test = sql_column_text(arena, query, 1),
                                         .when = sql_column_text(arena, query, 2)});
    return failures;
}

static const char *key_of(PastDurations *past, const char *scenario_key, const char *scene) {
    buffer_set_length(&past->key, 0);
    buffer_add_text(&past->key, scenario_key);
    buffer_add_char(&past->key, '\n');
    buffer_add_text(&past->key, scene);
    return past->key.data;
}

PastDurations history_durations(Store *store, int64_t rows) {
    PastDurations past = {0};
    Sql *sql = &store->sql;
    sqlite3_stmt *query =
        sql_with_integer(sql,
                         "SELECT scenario_key, scene, duration_ms FROM results"
                         " WHERE attempts OR status = 'reused' ORDER BY id DESC LIMIT ?",
                         rows);
    while (sql_next(sql, query)) {
        const char *scenario_key = (const char *)sqlite3_column_text(query, 0);
        const char *scene = (const char *)sqlite3_column_text(query, 1);
        if (!scenario_key || !scene || map_get(&past.by_scene, key_of(&past, scenario_key, scene)))
            continue;
        Micros duration = (Micros)(sqlite3_column_double(query, 2) * (double)MILLISECOND);
        *map_slot(&past.by_scene, arena_strdup(&past.arena, past.key.data)) =
            map_number((size_t)duration + 1);
    }
    return past;
}

Micros past_duration(PastDurations *past, const char *scenario_key, const char *scene) {
    return (intptr_t)map_get(&past->by_scene, key_of(past, scenario_key, scene)) - 1;
}

void past_durations_free(PastDurations *past) {
    map_free(&past->by_scene);
    buffer_free(&past->key);
    arena_free(&past->arena);
}
