#include "store/prune.h"

#include "base/files.h"
#include "store/internal.h"

#include <dirent.h>

enum { DEFAULT_LIMIT = 200 };

typedef VEC(int64_t) Ids;

static int64_t read_limit(Store *store) {
    int64_t limit =
        sql_integer(&store->sql, "SELECT value FROM settings WHERE name = 'history_runs'");
    return limit > 0 ? limit : DEFAULT_LIMIT;
}

static int64_t integer_for(Sql *sql, const char *text, int64_t number) {
    sqlite3_stmt *query = sql_with_integer(sql, text, number);
    int64_t answer = sql_next(sql, query) ? sqlite3_column_int64(query, 0) : 0;
    sqlite3_reset(query);
    return answer;
}

static void delete_range(Sql *sql, const char *text, int64_t run) {
    sqlite3_stmt *statement = sql_with_integer(sql, text, run << RUN_SHIFT);
    sql_bind_integer(sql, statement, 2, (run + 1) << RUN_SHIFT);
    sql_run(sql, statement);
}

/* Takes the write lock only if there is something to delete. */
static void delete_runs_before(Sql *sql, int64_t oldest, int64_t oldest_trial) {
    Ids runs = {0};
    sqlite3_stmt *query =
        sql_with_integer(sql,
                         "SELECT id FROM runs WHERE id < ?2 AND (is_trial OR id < ?1)"
                         " AND status <> 'running' AND id NOT IN"
                         " (SELECT run FROM debts WHERE state IN ('opening', 'owed'))",
                         oldest);
    sql_bind_integer(sql, query, 2, oldest_trial);
    while (sql_next(sql, query))
        VEC_PUSH(runs, sqlite3_column_int64(query, 0));
    if (runs.count && sql_begin(sql)) {
        for (size_t i = 0; i < runs.count && !sql->error; i++) {
            delete_range(sql, "DELETE FROM steps WHERE id >= ? AND id < ?", runs.items[i]);
            delete_range(sql, "DELETE FROM results WHERE id >= ? AND id < ?", runs.items[i]);
            sql_run(sql, sql_with_integer(sql, "DELETE FROM runs WHERE id = ?", runs.items[i]));
        }
        sql_end(sql);
    }
    VEC_FREE(runs);
}

static bool is_forgotten(Sql *sql, int64_t run) {
    return integer_for(sql,
                       "SELECT NOT EXISTS (SELECT 1 FROM runs WHERE id = ?1)"
                       " AND NOT EXISTS (SELECT 1 FROM debts WHERE run = ?1)",
                       run) != 0;
}

/* Goes by the folders, not the rows, so that one which a debt held back goes later. Behind a link,
 * a folder whose name is a number need not be a run's. */
static void remove_folders_before(Store *store, int64_t oldest) {
    Arena scratch = {0};
    const char *parent = path_join(&scratch, store->folder, RUNS_FOLDER);
    DIR *folder = folder_list_unlinked(parent);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        int64_t run = 0;
        if (value_to_integer(value_text(&scratch, entry->d_name), &run) && run > 0 &&
            run < oldest && is_forgotten(&store->sql, run))
            folder_remove(path_join(&scratch, parent, entry->d_name));
    }
    if (folder)
        closedir(folder);
    arena_free(&scratch);
}

void prune_history(Store *store) {
    Sql *sql = &store->sql;
    int64_t oldest = integer_for(sql, "SELECT id FROM runs ORDER BY id DESC LIMIT 1 OFFSET ?",
                                 read_limit(store) - 1);
    if (oldest <= 1 || sql->error)
        return;
    /* Trials push only other trials out of the history. */
    int64_t oldest_listed =
        integer_for(sql, "SELECT id FROM runs WHERE NOT is_trial ORDER BY id DESC LIMIT 1 OFFSET ?",
                    read_limit(store) - 1);
    delete_runs_before(sql, oldest_listed, oldest);
    remove_folders_before(store, oldest);
}

void prune_set_limit(Store *store, int64_t runs) {
    Sql *sql = &store->sql;
    if (sql_run(sql,
                sql_with_integer(sql, "REPLACE INTO settings VALUES ('history_runs', ?)", runs)))
        prune_history(store);
}
