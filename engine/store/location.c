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
#include <unistd.h>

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
    sqlite3_stmt *update = sql_with_text(
        sql, "UPDATE location SET folder = ?, identity = ifnull(?, " NEW_IDENTITY ")", folder);
    sql_bind_text(sql, update, 2, identity);
    sql_run(sql, update);
}

static bool holds_open_state(Sql *sql) {
    return sql_integer(sql, "SELECT EXISTS (SELECT 1 FROM kept) OR EXISTS (SELECT 1 FROM debts)"
                            " OR EXISTS (SELECT 1 FROM runs WHERE status = 'running')");
}

/* The id of a run that is still at work, below `folder` unless that is NULL; or 0. */
static int64_t find_live_run(Store *store, const char *folder) {
    Sql *sql = &store->sql;
    int64_t live = 0;
    sqlite3_stmt *query =
        sql_with_text(sql,
                      "SELECT id FROM runs WHERE status = 'running'"
                      " AND (?1 IS NULL OR instr(folder || '/', ?1) = 1"
                      " OR id IN (SELECT run FROM debts WHERE instr(scenario_key, ?1) = 1))",
                      folder ? arena_format(&sql->arena, "%s/", folder) : NULL);
    while (sql_next(sql, query))
        if (locks_run_is_alive(store, sqlite3_column_int64(query, 0)))
            live = sqlite3_column_int64(query, 0);
    return live;
}

/* A live run goes on writing the old paths, so the move is left to a later opening. Returns what
 * the user must be told. */
static const char *put_off_move(Store *store, const char *what, const char *from, int64_t live) {
    store->awaits_move = true;
    return arena_format(&store->sql.arena,
                        "the %s has moved from %s, where run %" PRId64
                        " began; nothing can be opened or closed until that run ends",
                        what, from, live);
}

static const char *describe_move(Arena *arena, Move move) {
    return arena_format(arena, "the %s has moved from %s to %s%s",
                        move.has_project ? "project" : "store", move.from, move.to,
                        move.has_project ? "; what it had opened will be closed from there" : "");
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

static void settle_move(Store *store, Origin origin, const char *here) {
    Sql *sql = &store->sql;
    int64_t live = find_live_run(store, NULL);
    if (live) {
        store->notice = put_off_move(store, "store", origin.folder, live);
        return;
    }
    Move move = move_find(sql, origin.folder, here);
    if (holds_open_state(sql))
        store->notice = describe_move(&sql->arena, move);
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

enum { SCENARIO_FILE_LIMIT = 64 * 1024 * 1024 };

static bool is_gone(const char *path) {
    return access(path, F_OK) != 0 && errno == ENOENT;
}

/* A store may serve many projects, so a file's name alone does not tell which one it is. */
static bool file_has_scene(Arena *arena, const char *path, const char *scene) {
    const char *written = arena_text(arena, scene, strcspn(scene, "[")); /* less a matrix row */
    Buffer text = {0};
    bool has = file_read(path, SCENARIO_FILE_LIMIT, &text) && strstr(buffer_text(&text), written);
    buffer_free(&text);
    return has;
}

/* A place that the store knows is another checkout, with state of its own. A folder that moved
 * within its project is no project. */
static bool may_have_moved(Sql *sql, Move move) {
    const char *root = project_root(&sql->arena, move.to);
    return !path_within(move.to, move.from) && !(root && path_within(root, move.from)) &&
           !move_count_files(sql, (Move){.from = move.to, .to = move.to}, NULL).known;
}

/* The widest move that brings the file to `place` or above it. Its `from` is NULL if none does. */
static Move trace_file(Sql *sql, const char *file, const char *scene, const char *place) {
    Arena *arena = &sql->arena;
    Move found = {0};
    for (const char *from = path_folder(arena, file); is_gone(from);
         from = path_folder(arena, from)) {
        for (const char *to = place; !text_equal(to, "/"); to = path_folder(arena, to)) {
            Move move = {from, to, .has_project = true, .store_stayed = true};
            if (file_has_scene(arena, path_join(arena, to, path_within(from, file)), scene) &&
                may_have_moved(sql, move)) {
                found = move;
                break;
            }
        }
    }
    return found;
}

static Move find_move(Sql *sql, const char *place) {
    Move move = {0};
    sqlite3_stmt *query =
        sql_statement(sql, "SELECT " FILE_OF_KEY ", scene FROM (SELECT *, " BARE_KEY " FROM"
                           " (SELECT scenario_key, scene FROM kept UNION"
                           " SELECT scenario_key, scene FROM debts)) WHERE scenario_key LIKE '/%'");
    while (!move.from && sql_next(sql, query))
        move = trace_file(sql, (const char *)sqlite3_column_text(query, 0),
                          (const char *)sqlite3_column_text(query, 1), place);
    sqlite3_reset(query);
    return move;
}

static const char *settle_project(Store *store, Move move) {
    int64_t live = find_live_run(store, move.from);
    if (live)
        return put_off_move(store, "project", move.from, live);
    store->dropped_secret = true;
    move_rewrite_rows(&store->sql, &move);
    return describe_move(&store->sql.arena, move);
}

const char *store_follow_project(Store *store, const char *place) {
    Sql *sql = &store->sql;
    char real[PATH_MAX];
    if (store->awaits_move || !realpath(place, real) || !find_move(sql, real).from ||
        !sql_begin(sql))
        return NULL;
    Move move = find_move(sql, real); /* another program may have got there first */
    const char *notice = move.from ? settle_project(store, move) : NULL;
    return sql_end(sql) ? notice : NULL;
}
