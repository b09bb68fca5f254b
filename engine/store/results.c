/* Records runs, their scenes and their steps. */
#include "store/store.h"

#include "store/internal.h"
#include "store/locks.h"
#include "store/prune.h"

enum { MOST_UNWRITTEN = 512 }; /* for a run that is never idle */

/* The run's id, or 0. Its lock is held before the row shows, or others would take it for dead. */
static int64_t insert_run(Store *store, const RunRecord *run) {
    Sql *sql = &store->sql;
    if (!sql_begin(sql))
        return 0;
    sqlite3_stmt *insert =
        sql_with_text(sql,
                      "INSERT INTO runs (status, exit_code, command, folder, started_at_ms,"
                      " duration_ms, seed, shard, plan_digest, is_trial)"
                      " VALUES ('running', 0, ?, ?, ? / 1000.0, 0, ?, ?, ?, ?)",
                      run->command);
    sql_bind_text(sql, insert, 2, run->folder);
    sql_bind_integer(sql, insert, 3, run->started_at);
    sql_bind_text(sql, insert, 4, run->seed);
    sql_bind_text(sql, insert, 5, run->shard);
    sql_bind_text(sql, insert, 6, run->plan_digest);
    sql_bind_integer(sql, insert, 7, run->is_trial);
    int64_t id = sql_run(sql, insert) ? sqlite3_last_insert_rowid(sql->database) : 0;
    if (id && !locks_hold_run(store, id))
        sql_fail(sql, "its lock file cannot be locked");
    return sql_end(sql) ? id : 0;
}

bool store_begin_run(Store *store, RunRecord *run) {
    Sql *sql = &store->sql;
    store->run = run->id = insert_run(store, run);
    store->is_trial = run->is_trial;
    store->last_result = store->last_step = store->run << RUN_SHIFT;
    store->insert_result =
        sql_insert_text(sql, "results", (const char *const[]){"id", "run", NULL}, scene_fields);
    store->insert_step = sql_insert_text(sql, "steps", (const char *const[]){"id", "result", NULL},
                                         flat_step_fields);
    return store->run != 0;
}

static bool insert_row(Sql *sql, const char *text, int64_t id, int64_t parent, const Field *fields,
                       const void *record) {
    sqlite3_stmt *insert = sql_with_integer(sql, text, id);
    sql_bind_integer(sql, insert, 2, parent);
    sql_bind_fields(sql, insert, 3, fields, record);
    return sql_run(sql, insert);
}

static bool insert_scene(Store *store, const SceneRecord *scene) {
    bool written = insert_row(&store->sql, store->insert_result, ++store->last_result, store->run,
                              scene_fields, scene);
    for (size_t i = 0; written && i < scene->step_count; i++)
        written = insert_row(&store->sql, store->insert_step, ++store->last_step,
                             store->last_result, flat_step_fields, &scene->steps[i]);
    return written;
}

static void write_scenes(void *context) {
    Store *store = context;
    if (store->unwritten.count && sql_begin(&store->sql)) {
        for (size_t i = 0; i < store->unwritten.count; i++)
            if (!insert_scene(store, store->unwritten.items[i]))
                break;
        sql_end(&store->sql);
    }
    store->unwritten.count = 0;
}

static void on_scene_ended(void *context, const SceneRecord *scene) {
    Store *store = context;
    if (store->run && !store->is_trial)
        VEC_PUSH(store->unwritten, scene);
    if (store->unwritten.count >= MOST_UNWRITTEN)
        write_scenes(store);
}

static void on_run_ended(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                         size_t count) {
    (void)scenes;
    (void)count;
    Store *store = context;
    Sql *sql = &store->sql;
    write_scenes(store);
    sqlite3_stmt *update = sql_with_text(
        sql, "UPDATE runs SET status = ?, exit_code = ?, duration_ms = ? / 1000.0 WHERE id = ?",
        run->status);
    sql_bind_integer(sql, update, 2, run->exit_code);
    sql_bind_integer(sql, update, 3, run->duration);
    sql_bind_integer(sql, update, 4, store->run);
    if (sql_run(sql, update))
        prune_history(store);
}

void store_fail_run(Store *store, int exit_code) {
    Sql *sql = &store->sql;
    sqlite3_stmt *update = sql_with_integer(
        sql, "UPDATE runs SET status = 'failed', exit_code = ? WHERE id = ?", exit_code);
    sql_bind_integer(sql, update, 2, store->run);
    sql_run(sql, update);
}

Listener store_listener(Store *store) {
    return (Listener){.context = store,
                      .scene_ended = on_scene_ended,
                      .idle = write_scenes,
                      .run_ended = on_run_ended};
}
