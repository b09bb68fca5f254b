#include "store/restore.h"

#include "base/files.h"
#include "base/sha256.h"
#include "base/text.h"
#include "store/internal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>

/* A debt's id may be used again and its run may change, but its time of opening stays. */
#define RESTORED_DEBTS "(SELECT value FROM location, json_each(restored_debts))"

enum { MACHINE_ID_LIMIT = 256 };

/* Each part is NULL if it is unknown. */
typedef struct Stamp {
    const char *machine, *inode, *birth;
} Stamp;

/* The id is confidential and stores are uploaded, so only a hash of it is kept. */
static const char *read_machine(Arena *arena) {
    Buffer text = {0};
    buffer_add_text(&text, "insdog ");
    size_t salt = text.length;
    bool is_known = file_read("/etc/machine-id", MACHINE_ID_LIMIT, &text) && text.length > salt + 1;
    const char *hash = is_known ? arena_strdup(arena, sha256_of(text.data, text.length).hex) : NULL;
    buffer_free(&text);
    return hash;
}

static Stamp take_stamp(Arena *arena, const char *folder) {
    Stamp stamp = {.machine = read_machine(arena)};
    const char *path = path_join(arena, folder, DATABASE_FILE);
    struct stat status;
    if (stat(path, &status) == 0)
        stamp.inode = arena_format(arena, "%" PRIu64, (uint64_t)status.st_ino);
#ifdef STATX_BTIME /* musl has it only from 1.2.5 */
    struct statx file;
    if (statx(AT_FDCWD, path, 0, STATX_BTIME, &file) == 0 && (file.stx_mask & STATX_BTIME) &&
        file.stx_btime.tv_sec)
        stamp.birth = arena_format(arena, "%" PRId64 ".%09u", (int64_t)file.stx_btime.tv_sec,
                                   file.stx_btime.tv_nsec);
#endif
    return stamp;
}

static Stamp read_stamp(Sql *sql) {
    Stamp stamp = {0};
    sqlite3_stmt *query = sql_statement(sql, "SELECT machine, inode, birth FROM location");
    while (sql_next(sql, query))
        stamp =
            (Stamp){sql_column_text(&sql->arena, query, 0), sql_column_text(&sql->arena, query, 1),
                    sql_column_text(&sql->arena, query, 2)};
    return stamp;
}

static void write_stamp(Sql *sql, Stamp stamp) {
    sqlite3_stmt *update =
        sql_with_text(sql, "UPDATE location SET machine = ifnull(?, machine), inode = ?, birth = ?",
                      stamp.machine);
    sql_bind_text(sql, update, 2, stamp.inode);
    sql_bind_text(sql, update, 3, stamp.birth);
    sql_run(sql, update);
}

static bool differ(const char *then, const char *now) {
    return then && now && !text_equal(then, now);
}

/* Inode numbers are used again, and some mounts make them up, so the birth decides where known. */
static const char *find_cause(Stamp then, Stamp now) {
    if (differ(then.machine, now.machine))
        return "the store comes from another machine";
    bool is_new_file =
        then.birth && now.birth ? differ(then.birth, now.birth) : differ(then.inode, now.inode);
    return is_new_file ? "the store was restored from a copy" : NULL;
}

static bool is_current(Stamp then, Stamp now) {
    return then.inode && (then.machine || !now.machine) && !find_cause(then, now);
}

/* Closers that failed after the last restore are dropped, or a CI cache would gain some each job.
 */
static void disown_state(Store *store, const char *cause) {
    Sql *sql = &store->sql;
    if (!store->notice &&
        sql_integer(sql, "SELECT EXISTS (SELECT 1 FROM kept) OR EXISTS (SELECT 1 FROM debts)"))
        store->notice = arena_format(&sql->arena, "%s, so nothing that it kept is reused", cause);
    sql_script(sql, "DELETE FROM debts WHERE state = 'failed' AND opened_at_us IN " RESTORED_DEBTS);
    store->dropped_secret = true;
    sql_run(sql, sql_with_text(sql, "UPDATE kept SET spoiled = ifnull(spoiled, ?)", cause));
    sql_run(sql,
            sql_with_text(sql,
                          "UPDATE location SET restore_cause = ?,"
                          " restored_debts = (SELECT json_group_array(opened_at_us) FROM debts)",
                          cause));
}

bool restore_settle(Store *store) {
    Sql *sql = &store->sql;
    Stamp now = take_stamp(&sql->arena, store->folder);
    if (store->awaits_move || is_current(read_stamp(sql), now))
        return true;
    if (sql->error || !sql_begin(sql))
        return false;
    const char *cause = find_cause(read_stamp(sql), now); /* another program may have been first */
    if (cause)
        disown_state(store, cause);
    write_stamp(sql, now);
    return sql_end(sql);
}

const char *restore_cause_of_debt(Store *store, Arena *arena, const DebtRow *debt) {
    Sql *sql = &store->sql;
    const char *cause = NULL;
    sqlite3_stmt *query = sql_with_integer(
        sql, "SELECT restore_cause FROM location WHERE ? IN " RESTORED_DEBTS, debt->opened_at);
    while (sql_next(sql, query))
        cause = sql_column_text(arena, query, 0);
    return cause;
}
