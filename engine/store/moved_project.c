#include "store/moved_project.h"

#include "base/files.h"
#include "base/text.h"
#include "store/internal.h"
#include "store/locks.h"
#include "store/moved_paths.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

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

/* The id of a run that is still at work below the folder, or 0. */
static int64_t find_live_run(Store *store, const char *folder) {
    int64_t live = 0;
    sqlite3_stmt *query = sql_statement(
        &store->sql,
        "SELECT id FROM runs WHERE status = 'running' AND (instr(folder || '/', ?1) = 1"
        " OR id IN (SELECT run FROM debts WHERE instr(scenario_key, ?1) = 1))");
    sql_bind_text(&store->sql, query, 1, arena_format(&store->sql.arena, "%s/", folder));
    while (sql_next(&store->sql, query))
        if (locks_run_is_alive(store, sqlite3_column_int64(query, 0)))
            live = sqlite3_column_int64(query, 0);
    return live;
}

static const char *settle(Store *store, Move move) {
    Sql *sql = &store->sql;
    int64_t live = find_live_run(store, move.from);
    store->awaits_move = live != 0;
    if (live)
        return arena_format(&sql->arena,
                            "the project has moved from %s, where run %" PRId64
                            " began; nothing can be opened or closed until that run ends",
                            move.from, live);
    store->dropped_secret = true;
    move_rewrite_rows(sql, &move);
    return arena_format(
        &sql->arena,
        "the project has moved from %s to %s; what it had opened will be closed from there",
        move.from, move.to);
}

const char *store_follow_project(Store *store, const char *place) {
    Sql *sql = &store->sql;
    char real[PATH_MAX];
    if (store->awaits_move || !realpath(place, real) || !find_move(sql, real).from ||
        !sql_begin(sql))
        return NULL;
    Move move = find_move(sql, real); /* another program may have got there first */
    const char *notice = move.from ? settle(store, move) : NULL;
    return sql_end(sql) ? notice : NULL;
}
