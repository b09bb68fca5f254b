#include "store/origin.h"

#include "base/files.h"
#include "base/text.h"
#include "store/moved_paths.h"
#include "store/place.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_same_file(const char *left, const char *right) {
    struct stat one;
    struct stat other;
    return stat(left, &one) == 0 && stat(right, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

static bool has_row(Sql *sql, sqlite3_stmt *query) {
    bool found = sql_next(sql, query);
    sqlite3_reset(query);
    return found;
}

static bool has_identity(Sql *other, const char *identity) {
    sqlite3_stmt *query =
        sql_with_text(other, "SELECT 1 FROM location WHERE identity = ?", identity);
    return has_row(other, query);
}

/* Two stores that have a run in common were once one. So may they have been if `other` has pruned
 * all the runs that `sql` knows. */
static bool shares_history(Sql *sql, Sql *other) {
    bool shares = sql_integer(other, "SELECT min(id) FROM runs") >
                  sql_integer(sql, "SELECT max(id) FROM runs");
    sqlite3_stmt *runs = sql_statement(sql, "SELECT id, CAST(started_at_ms AS INTEGER) FROM runs");
    while (!shares && !other->error && sql_next(sql, runs)) {
        sqlite3_stmt *query = sql_statement(
            other, "SELECT 1 FROM runs WHERE id = ? AND CAST(started_at_ms AS INTEGER) = ?");
        for (int i = 0; i < 2; i++)
            sql_bind_integer(other, query, i + 1, sqlite3_column_int64(runs, i));
        shares = has_row(other, query);
    }
    sqlite3_reset(runs);
    return shares;
}

/* A database that merely lacks the table is another store. After any other failure the answer is
 * yes, because a copy closes nothing. */
static bool may_be_original(Sql *sql, const char *path, const char *identity) {
    Sql other = {0};
    bool is_original =
        sql_check(&other, sqlite3_open_v2(path, &other.database, SQLITE_OPEN_READONLY, NULL)) &&
        sql_check(&other, sqlite3_busy_timeout(other.database, SQL_PATIENCE_MS)) &&
        (identity ? has_identity(&other, identity) : shares_history(sql, &other));
    is_original |= other.error && other.error_code != SQLITE_ERROR;
    sql_close(&other);
    return is_original;
}

OriginState origin_examine(Sql *sql, Origin origin, const char *here) {
    const char *path = path_join(&sql->arena, origin.folder, DATABASE_FILE);
    char resolved[PATH_MAX];
    if (access(path, F_OK) != 0)
        return errno == ENOENT || errno == ENOTDIR ? ORIGIN_IS_GONE : ORIGIN_STANDS;
    if (realpath(origin.folder, resolved) && text_equal(resolved, here))
        return ORIGIN_IS_GONE; /* a link was left in its place */
    if (is_same_file(origin.folder, here))
        return ORIGIN_IS_HERE;
    if (is_same_file(path, path_join(&sql->arena, here, DATABASE_FILE)))
        return ORIGIN_SHARES_FILE;
    return may_be_original(sql, path, origin.identity) ? ORIGIN_STANDS : ORIGIN_IS_GONE;
}

/* The "/.insdog" or "/.insdog/shard-N" at the end of the folder, or NULL. */
static const char *find_usual_ending(Arena *arena, const char *folder) {
    const char *top =
        text_starts_with(path_name(folder), "shard-") ? path_folder(arena, folder) : folder;
    return text_ends_with(top, "/" STATE_FOLDER) ? folder + strlen(top) - strlen("/" STATE_FOLDER)
                                                 : NULL;
}

/* The newest run's folder, unless that run named its store and so may have been anywhere. */
static const char *find_last_folder(Sql *sql) {
    const char *folder = NULL;
    sqlite3_stmt *query =
        sql_statement(sql, "SELECT folder FROM runs WHERE folder LIKE '/%' AND ifnull(command, '')"
                           " NOT LIKE '%--state-dir%' ORDER BY id DESC LIMIT 1");
    while (sql_next(sql, query))
        folder = sql_column_text(&sql->arena, query, 0);
    return folder;
}

const char *origin_infer(Sql *sql, const char *here) {
    Arena *arena = &sql->arena;
    const char *ending = find_usual_ending(arena, here);
    const char *folder = ending ? find_last_folder(sql) : NULL;
    if (!folder)
        return NULL;
    const char *project = arena_text(arena, here, (size_t)(ending - here));
    const char *moved_from = NULL;
    /* The run found its store in its own folder or above. */
    for (; !text_equal(folder, "/") && !text_equal(folder, project);
         folder = path_folder(arena, folder)) {
        Origin origin = {.folder = arena_format(arena, "%s%s", folder, ending)};
        OriginState state = origin_examine(sql, origin, here);
        if (state == ORIGIN_IS_HERE)
            return NULL;
        if (state != ORIGIN_IS_GONE)
            return origin.folder;
        /* Files in both places, and no store in the old, suggest INSDOG_STATE_DIR instead. */
        FileCounts files = move_count_files(sql, (Move){.from = folder, .to = project}, NULL);
        if (!moved_from && (files.only_new || (files.at_new && store_exists(origin.folder))))
            moved_from = origin.folder;
    }
    return text_equal(folder, project) ? NULL : moved_from;
}
