#include "store/ledger.h"

#include "base/codec.h"
#include "base/text.h"
#include "store/internal.h"
#include "store/locks.h"

#define DEBT_COLUMNS                                                                               \
    "id, scenario, scenario_key, scene, content, holds_secret, run, state, kept, closer, reason,"  \
    " services, opened_at_us"
#define KEPT_COLUMNS                                                                               \
    "id, scenario, scenario_key, scene, content, holds_secret, built_at_us, expires_at_us,"        \
    " build_us, spoiled"

/* Positions in those lists; parameters count from one more. */
enum { ID, SCENARIO, SCENARIO_KEY, SCENE, CONTENT, HOLDS_SECRET, COMMON_COUNT };
enum { RUN = COMMON_COUNT, STATE, KEPT, CLOSER, REASON, SERVICES, OPENED_AT };
enum { BUILT_AT = COMMON_COUNT, EXPIRES_AT, BUILD_TIME, SPOILED };

static const char *const state_names[DEBT_STATE_COUNT] = {"opening", "owed", "kept", "left",
                                                          "failed"};

const char *debt_state_name(DebtState state) {
    return state_names[state];
}

static Owner read_owner(Arena *arena, sqlite3_stmt *row) {
    return (Owner){sql_column_text(arena, row, SCENARIO), sql_column_text(arena, row, SCENARIO_KEY),
                   sql_column_text(arena, row, SCENE)};
}

static const Value *read_content(Arena *arena, sqlite3_stmt *row) {
    const void *bytes = sqlite3_column_blob(row, CONTENT);
    return value_decode(arena, bytes, (size_t)sqlite3_column_bytes(row, CONTENT));
}

static DebtRows read_debts(Store *store, Arena *arena, sqlite3_stmt *query) {
    DebtRows rows = {0};
    while (sql_next(&store->sql, query)) {
        DebtState state = 0;
        while (state < DEBT_FAILED &&
               !text_equal(state_names[state], (const char *)sqlite3_column_text(query, STATE)))
            state++;
        VEC_PUSH(rows, (DebtRow){.id = sqlite3_column_int64(query, ID),
                                 .run = sqlite3_column_int64(query, RUN),
                                 .state = state,
                                 .kept = sqlite3_column_int64(query, KEPT),
                                 .opener = read_owner(arena, query),
                                 .closer = sql_column_text(arena, query, CLOSER),
                                 .reason = sql_column_text(arena, query, REASON),
                                 .services = sqlite3_column_int64(query, SERVICES),
                                 .opened_at = sqlite3_column_int64(query, OPENED_AT),
                                 .holds_secret = sqlite3_column_int(query, HOLDS_SECRET),
                                 .content = read_content(arena, query)});
    }
    return rows;
}

DebtRows ledger_debts(Store *store, Arena *arena) {
    return read_debts(store, arena,
                      sql_statement(&store->sql, "SELECT " DEBT_COLUMNS " FROM debts ORDER BY id"));
}

DebtRows ledger_debts_of_run(Store *store, Arena *arena, int64_t run) {
    return read_debts(
        store, arena,
        sql_with_integer(&store->sql,
                         "SELECT " DEBT_COLUMNS " FROM debts"
                         " WHERE run = ? AND state IN ('opening', 'owed') ORDER BY id",
                         run));
}

DebtRows ledger_debts_of_kept(Store *store, Arena *arena, int64_t kept) {
    return read_debts(
        store, arena,
        sql_with_integer(&store->sql,
                         "SELECT " DEBT_COLUMNS " FROM debts WHERE kept = ? ORDER BY id", kept));
}

DebtRows ledger_debts_with_services(Store *store, Arena *arena) {
    return read_debts(store, arena,
                      sql_statement(&store->sql, "SELECT " DEBT_COLUMNS
                                                 " FROM debts WHERE services ORDER BY id"));
}

static sqlite3_stmt *with_owner(Store *store, const char *text, Owner owner) {
    sqlite3_stmt *statement = sql_with_text(&store->sql, text, owner.scenario_key);
    sql_bind_text(&store->sql, statement, 2, owner.scene);
    return statement;
}

DebtRows ledger_debts_of_opener(Store *store, Arena *arena, Owner opener) {
    return read_debts(store, arena,
                      with_owner(store,
                                 "SELECT " DEBT_COLUMNS " FROM debts"
                                 " WHERE scenario_key = ? AND scene = ? ORDER BY id",
                                 opener));
}

static KeptRows read_kept(Store *store, Arena *arena, sqlite3_stmt *query) {
    KeptRows rows = {0};
    while (sql_next(&store->sql, query))
        VEC_PUSH(rows, (KeptRow){.id = sqlite3_column_int64(query, ID),
                                 .owner = read_owner(arena, query),
                                 .built_at = sqlite3_column_int64(query, BUILT_AT),
                                 .expires_at = sqlite3_column_int64(query, EXPIRES_AT),
                                 .build_time = sqlite3_column_int64(query, BUILD_TIME),
                                 .spoiled = sql_column_text(arena, query, SPOILED),
                                 .holds_secret = sqlite3_column_int(query, HOLDS_SECRET),
                                 .content = read_content(arena, query)});
    return rows;
}

KeptRows ledger_kept(Store *store, Arena *arena) {
    return read_kept(store, arena,
                     sql_statement(&store->sql, "SELECT " KEPT_COLUMNS " FROM kept ORDER BY id"));
}

bool ledger_find_kept(Store *store, Arena *arena, Owner owner, KeptRow *row) {
    sqlite3_stmt *query = with_owner(
        store, "SELECT " KEPT_COLUMNS " FROM kept WHERE scenario_key = ? AND scene = ?", owner);
    KeptRows rows = read_kept(store, arena, query);
    bool found = rows.count > 0;
    if (found)
        *row = rows.items[0];
    VEC_FREE(rows);
    return found;
}

static void bind_content(Sql *sql, sqlite3_stmt *statement, int number, const Value *content) {
    Buffer bytes = {0};
    value_encode(&bytes, content ? content : value_null());
    if (statement) /* NOLINTNEXTLINE(performance-no-int-to-ptr): SQLite's own constant */
        sql_check(sql, sqlite3_bind_blob64(statement, number, bytes.data, bytes.length,
                                           SQLITE_TRANSIENT));
    buffer_free(&bytes);
}

static void bind_common(Sql *sql, sqlite3_stmt *insert, Owner owner, const Value *content,
                        bool holds_secret) {
    sql_bind_text(sql, insert, SCENARIO + 1, owner.scenario);
    sql_bind_text(sql, insert, SCENARIO_KEY + 1, owner.scenario_key);
    sql_bind_text(sql, insert, SCENE + 1, owner.scene);
    sql_bind_integer(sql, insert, HOLDS_SECRET + 1, holds_secret);
    bind_content(sql, insert, CONTENT + 1, content);
}

bool ledger_write_debt(Store *store, DebtRow *row) {
    Sql *sql = &store->sql;
    sqlite3_stmt *insert =
        sql_with_integer(&store->sql,
                         "INSERT OR REPLACE INTO debts (" DEBT_COLUMNS
                         ") VALUES (nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                         row->id);
    bind_common(sql, insert, row->opener, row->content, row->holds_secret);
    sql_bind_integer(sql, insert, RUN + 1, row->run);
    sql_bind_text(sql, insert, STATE + 1, state_names[row->state]);
    sql_bind_integer(sql, insert, KEPT + 1, row->kept);
    sql_bind_text(sql, insert, CLOSER + 1, row->closer);
    sql_bind_text(sql, insert, REASON + 1, row->reason);
    sql_bind_integer(sql, insert, SERVICES + 1, row->services);
    sql_bind_integer(sql, insert, OPENED_AT + 1, row->opened_at);
    if (!sql_run(sql, insert))
        return false;
    row->id = sqlite3_last_insert_rowid(sql->database);
    return true;
}

bool ledger_drop_debt(Store *store, const DebtRow *row) {
    store->dropped_secret |= row->holds_secret;
    return sql_run(&store->sql,
                   sql_with_integer(&store->sql, "DELETE FROM debts WHERE id = ?", row->id));
}

bool ledger_keep(Store *store, KeptRow *row, const int64_t *debts, size_t debt_count) {
    Sql *sql = &store->sql;
    if (!sql_begin(sql))
        return false;
    sqlite3_stmt *insert = sql_statement(sql, "INSERT INTO kept (" KEPT_COLUMNS
                                              ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
    bind_common(sql, insert, row->owner, row->content, row->holds_secret);
    sql_bind_integer(sql, insert, BUILT_AT + 1, row->built_at);
    sql_bind_integer(sql, insert, EXPIRES_AT + 1, row->expires_at);
    sql_bind_integer(sql, insert, BUILD_TIME + 1, row->build_time);
    bool written = sql_run(sql, insert);
    row->id = sqlite3_last_insert_rowid(sql->database);
    for (size_t i = 0; written && i < debt_count; i++) {
        sqlite3_stmt *update = sql_with_integer(
            &store->sql, "UPDATE debts SET state = 'kept', kept = ?2 WHERE id = ?1", debts[i]);
        sql_bind_integer(sql, update, 2, row->id);
        written = sql_run(sql, update);
    }
    return sql_end(sql);
}

bool ledger_give_up(Store *store, const KeptRow *row, int64_t run) {
    Sql *sql = &store->sql;
    if (!sql_begin(sql))
        return false;
    store->dropped_secret |= row->holds_secret;
    sqlite3_stmt *update = sql_with_integer(
        &store->sql, "UPDATE debts SET state = 'owed', kept = 0, run = ?2 WHERE kept = ?1",
        row->id);
    sql_bind_integer(sql, update, 2, run);
    if (sql_run(sql, update))
        sql_run(sql, sql_with_integer(&store->sql, "DELETE FROM kept WHERE id = ?", row->id));
    return sql_end(sql);
}

void ledger_rewrite_kept(Store *store, int64_t kept, const Value *content) {
    sqlite3_stmt *update =
        sql_with_integer(&store->sql, "UPDATE kept SET content = ?2 WHERE id = ?1", kept);
    bind_content(&store->sql, update, 2, content);
    sql_run(&store->sql, update);
}

void ledger_spoil(Store *store, int64_t kept, const char *reason) {
    sqlite3_stmt *update =
        sql_with_integer(&store->sql, "UPDATE kept SET spoiled = ?2 WHERE id = ?1", kept);
    sql_bind_text(&store->sql, update, 2, reason);
    sql_run(&store->sql, update);
}

static RunIds unfinished_runs(Store *store) {
    RunIds runs = {0};
    sqlite3_stmt *query =
        sql_statement(&store->sql, "SELECT id FROM runs WHERE status = 'running' UNION SELECT run"
                                   " FROM debts WHERE state IN ('opening', 'owed') ORDER BY 1");
    while (sql_next(&store->sql, query))
        VEC_PUSH(runs, sqlite3_column_int64(query, 0));
    return runs;
}

RunIds ledger_dead_runs(Store *store) {
    RunIds runs = unfinished_runs(store);
    size_t dead = 0;
    for (size_t i = 0; i < runs.count; i++)
        if (!locks_run_is_alive(store, runs.items[i]))
            runs.items[dead++] = runs.items[i];
    runs.count = dead;
    return runs;
}

void ledger_mark_killed(Store *store, int64_t run) {
    sql_run(&store->sql,
            sql_with_integer(
                &store->sql,
                "UPDATE runs SET status = 'killed' WHERE id = ? AND status = 'running'", run));
}
