#include "store/location.h"

#include "base/files.h"
#include "base/text.h"
#include "store/internal.h"
#include "store/locks.h"
#include "store/moved_paths.h"
#include "store/origin.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>

#define NEW_IDENTITY "lower(hex(randomblob(16)))"
#define IN_RUNNING_RUN "id >> 32 IN (SELECT id FROM runs WHERE status = 'running')"

_Static_assert(RUN_SHIFT == 32, "IN_RUNNING_RUN spells the shift out");

static Origin read_origin(Sql *sql) {
    Origin origin = {0};
    sqlite3_stmt *query = sql_statement(sql, "SELECT folder, identity FROM location");
    while (sql_next(sql, query))
        origin = (Origin){sql_column_text(&sql->arena, query, 0),
                          sql_column_text(&sql->arena, query, 1)};
    return origin;
}

/* With no `identity`, the store gets a new one. */
static void record_location(Sql *sql, const char *folder, const char *identity) {
    sql_script(sql, "INSERT INTO location (folder, identity) SELECT '', ''"
                    " WHERE NOT EXISTS (SELECT 1 FROM location)");
    sqlite3_stmt *update = sql_statement(
        sql, "UPDATE location SET folder = ?, identity = ifnull(?, " NEW_IDENTITY ")");
    sql_bind_text(sql, update, 1, folder);
    sql_bind_text(sql, update, 2, identity);
    sql_run(sql, update);
}

static bool holds_open_state(Sql *sql) {
    return sql_integer(sql, "SELECT EXISTS (SELECT 1 FROM kept) OR EXISTS (SELECT 1 FROM debts)"
                            " OR EXISTS (SELECT 1 FROM runs WHERE status = 'running')");
}

/* The id of a run whose program is still there, or 0. */
static int64_t find_live_run(Store *store) {
    int64_t live = 0;
    sqlite3_stmt *query =
        sql_statement(&store->sql, "SELECT id FROM runs WHERE status = 'running'");
    while (sql_next(&store->sql, query))
        if (locks_run_is_alive(store, sqlite3_column_int64(query, 0)))
            live = sqlite3_column_int64(query, 0);
    return live;
}

/* A running run would pass for a dead one here, and its steps would be ended. */
static void settle_copy(Store *store, Origin origin, const char *here) {
    static const char *const deletions[] = {
        "DELETE FROM kept", "DELETE FROM debts", ("DELETE FROM steps WHERE " IN_RUNNING_RUN),
        ("DELETE FROM results WHERE " IN_RUNNING_RUN), "DELETE FROM runs WHERE status = 'running'"};
    Sql *sql = &store->sql;
    Move move = move_find(sql, origin.folder, here);
    if (holds_open_state(sql))
        store->notice =
            arena_format(&sql->arena,
                         "this store is a copy of %s; it forgets the kept state and the "
                         "clean-up of the original, and closes none of it",
                         origin.folder);
    for (size_t i = 0; i < COUNT_OF(deletions); i++)
        sql_run(sql, sql_statement(sql, deletions[i]));
    store->dropped_secret = true;
    move_rewrite_rows(sql, &move);
    record_location(sql, here, NULL);
}

/* A live run goes on writing the old paths, so the move is left to a later opening. */
static void settle_move(Store *store, Origin origin, const char *here) {
    Sql *sql = &store->sql;
    int64_t live = find_live_run(store);
    if (live) {
        store->awaits_move = true;
        store->notice = arena_format(&sql->arena,
                                     "the store has moved from %s, where run %" PRId64
                                     " began; nothing can be opened or closed until that run ends",
                                     origin.folder, live);
        return;
    }
    Move move = move_find(sql, origin.folder, here);
    if (holds_open_state(sql))
        store->notice =
            arena_format(&sql->arena, "the %s has moved from %s to %s%s",
                         move.has_project ? "project" : "store", move.from, move.to,
                         move.has_project ? "; what it had opened will be closed from there" : "");
    store->dropped_secret = true;
    move_rewrite_rows(sql, &move);
    record_location(sql, here, origin.identity);
}

static void settle(Store *store, Origin origin, const char *here) {
    Sql *sql = &store->sql;
    if (!origin.folder)
        origin.folder = origin_infer(sql, here);
    if (!origin.folder) {
        record_location(sql, here, NULL);
        return;
    }
    switch (origin_examine(sql, origin, here)) {
    case ORIGIN_IS_HERE:
        break;
    case ORIGIN_SHARES_FILE:
        sql_fail(sql, arena_format(&sql->arena,
                                   "it is a link to the database in %s, not a copy of its own",
                                   origin.folder));
        break;
    case ORIGIN_STANDS:
        settle_copy(store, origin, here);
        break;
    case ORIGIN_IS_GONE:
        settle_move(store, origin, here);
        break;
    }
}

bool location_settle(Store *store) {
    Sql *sql = &store->sql;
    char here[PATH_MAX];
    if (!realpath(store->folder, here))
        return sql_fail(sql, strerror(errno));
    if (text_equal(read_origin(sql).folder, here))
        return true;
    if (sql->error || !sql_begin(sql))
        return false;
    Origin origin = read_origin(sql); /* another program may have got there first */
    if (!text_equal(origin.folder, here))
        settle(store, origin, here);
    return sql_end(sql);
}
