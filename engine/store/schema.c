#include "store/schema.h"

#include <inttypes.h>

/* Migration N takes `user_version` from N - 1 to N. One that was released never changes. */
static const char *const migrations[] = {
    "CREATE TABLE runs (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  status TEXT NOT NULL,        -- running, passed, failed, empty, interrupted, killed\n"
    "  exit_code INTEGER NOT NULL,\n"
    "  command TEXT,                -- secrets masked, as in every text below\n"
    "  folder TEXT,\n"
    "  started_at_ms REAL NOT NULL, -- since 1970, UTC\n"
    "  duration_ms REAL NOT NULL\n"
    ");\n"
    "CREATE TABLE results (\n"
    "  -- One row each time a scene ends or is passed over. The id is run << 32 | order of\n"
    "  -- ending, so a run's rows are one range and no index has to be kept up.\n"
    "  id INTEGER PRIMARY KEY,\n"
    "  run INTEGER NOT NULL REFERENCES runs,\n"
    "  scenario TEXT,\n"
    "  scene TEXT,\n"
    "  stage TEXT,                  -- before_all, before_each, main, after_each, after_all\n"
    "  status TEXT NOT NULL,        -- passed, failed, blocked, skipped, reused\n"
    "  reason TEXT,                 -- why it failed or was not run\n"
    "  duration_ms REAL NOT NULL,\n"
    "  role TEXT NOT NULL,          -- test, when, hook, setup, member, check, closer, cleanup\n"
    "  serves TEXT,                 -- the test, prepared scene or opener that it ran for\n"
    "  scenario_file TEXT,          -- as the user named it\n"
    "  file TEXT,                   -- with line: where the scene is defined\n"
    "  line INTEGER NOT NULL,\n"
    "  tolerated INTEGER NOT NULL,  -- a failed attempt that did not fail the run\n"
    "  flaky INTEGER NOT NULL,      -- passed only on a retry\n"
    "  attempts INTEGER NOT NULL,   -- 0 if it was not run\n"
    "  chain INTEGER NOT NULL,      -- the prepared_by chain followed, from 1; else 0\n"
    "  slot INTEGER NOT NULL,\n"
    "  start_ms REAL NOT NULL,      -- since the run began\n"
    "  artifacts TEXT               -- the folder of the files that it left\n"
    ");\n"
    "CREATE TABLE steps (\n"
    "  -- One row an attempt at a step. The id is run << 32 | order within the run.\n"
    "  id INTEGER PRIMARY KEY,\n"
    "  result INTEGER NOT NULL REFERENCES results,\n"
    "  name TEXT,\n"
    "  act TEXT,\n"
    "  status TEXT NOT NULL,\n"
    "  outcome TEXT,                -- exited, signalled, timed_out, cancelled, ...\n"
    "  exit_code INTEGER NOT NULL,  -- -1 if it did not exit by itself\n"
    "  attempt INTEGER NOT NULL,    -- from 1\n"
    "  duration_ms REAL NOT NULL,\n"
    "  message TEXT,                -- why it failed\n"
    "  file TEXT,                   -- with line: the failed expectation, or else the step\n"
    "  line INTEGER NOT NULL,\n"
    "  expected TEXT,\n"
    "  actual TEXT,\n"
    "  diff TEXT,\n"
    "  stdout TEXT,                 -- head and tail\n"
    "  stderr TEXT\n"
    ");\n",

    "ALTER TABLE results ADD COLUMN scenario_key TEXT; -- the file's real path, then #document\n"
    "ALTER TABLE results ADD COLUMN saved_ms REAL NOT NULL DEFAULT 0;\n"
    "CREATE INDEX running_runs ON runs (id) WHERE status = 'running';\n"
    "CREATE TABLE kept (\n"
    "  -- State that a later run may reuse. Never pruned.\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  scenario TEXT NOT NULL,\n"
    "  scenario_key TEXT NOT NULL,\n"
    "  scene TEXT NOT NULL,\n"
    "  built_at_us INTEGER NOT NULL,   -- since 1970, UTC\n"
    "  expires_at_us INTEGER NOT NULL, -- 0 for never\n"
    "  build_us INTEGER NOT NULL,\n"
    "  spoiled TEXT,                   -- why it must not be reused\n"
    "  holds_secret INTEGER NOT NULL,\n"
    "  content BLOB NOT NULL,          -- exports, hashes, what it is built on; see base/codec.h\n"
    "  UNIQUE (scenario_key, scene)\n"
    ");\n"
    "CREATE TABLE debts (\n"
    "  -- The journal of clean-up. A row goes when it is paid, and is never pruned.\n"
    "  id INTEGER PRIMARY KEY,         -- in order of opening\n"
    "  run INTEGER NOT NULL,\n"
    "  state TEXT NOT NULL,            -- opening, owed, kept, left, failed\n"
    "  kept INTEGER NOT NULL,          -- kept.id, or 0\n"
    "  scenario TEXT NOT NULL,\n"
    "  scenario_key TEXT NOT NULL,\n"
    "  scene TEXT NOT NULL,            -- the opener\n"
    "  closer TEXT,\n"
    "  reason TEXT,                    -- why the closer failed\n"
    "  services INTEGER NOT NULL,\n"
    "  opened_at_us INTEGER NOT NULL,\n"
    "  holds_secret INTEGER NOT NULL,\n"
    "  content BLOB NOT NULL           -- the closer's definition and variables, the services\n"
    ");\n"
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;\n",

    "ALTER TABLE runs ADD COLUMN seed TEXT; -- of --random\n"
    "ALTER TABLE runs ADD COLUMN shard TEXT; -- I/N\n"
    "ALTER TABLE runs ADD COLUMN plan_digest TEXT; -- the same in all shards of one split\n"
    "ALTER TABLE results ADD COLUMN needs TEXT; -- JSON: places in the run's results, from 0\n"
    "ALTER TABLE results ADD COLUMN had_secrets INTEGER NOT NULL DEFAULT 1;\n",

    "CREATE TABLE location (\n"
    "  -- Where the store was when it was last opened. At most one row; see store/location.h.\n"
    "  folder TEXT NOT NULL,  -- a real path\n"
    "  identity TEXT NOT NULL -- random; a copy gets a new one when it is first opened\n"
    ");\n",

    "ALTER TABLE results ADD COLUMN service_logs TEXT; -- while a scene that failed ran\n",

    "ALTER TABLE steps ADD COLUMN depth INTEGER NOT NULL DEFAULT 0; -- in calls, which come "
    "first\n",

    "ALTER TABLE runs ADD COLUMN is_trial INTEGER NOT NULL DEFAULT 0; -- it has no results\n",

    "ALTER TABLE location ADD COLUMN machine TEXT; -- a hash of its id; see store/restore.h\n"
    "ALTER TABLE location ADD COLUMN inode TEXT; -- of the database file\n"
    "ALTER TABLE location ADD COLUMN birth TEXT; -- of that file, in seconds since 1970\n"
    "ALTER TABLE location ADD COLUMN restore_cause TEXT; -- of the last restore\n"
    "ALTER TABLE location ADD COLUMN restored_debts TEXT; -- JSON: opened_at_us of those then\n",
};

enum { LATEST_VERSION = COUNT_OF(migrations), RETRY_PAUSE_MS = 2 };

static bool read_version(Sql *sql, int64_t *version) {
    *version = sql_integer(sql, "PRAGMA user_version");
    if (*version < 0 || *version > LATEST_VERSION)
        sql_fail(sql, arena_format(&sql->arena,
                                   "it was written by a newer insdog (schema %" PRId64
                                   ", and this one knows up to %d)",
                                   *version, LATEST_VERSION));
    return !sql->error;
}

/* The switch upgrades a read lock, and for that SQLite reports "busy" without waiting. */
static bool switch_to_wal(Sql *sql) {
    Micros limit = clock_monotonic() + SQL_PATIENCE_MS * MILLISECOND;
    for (;;) {
        int code = sqlite3_exec(sql->database, "PRAGMA journal_mode = WAL", NULL, NULL, NULL);
        if (code != SQLITE_BUSY || clock_monotonic() > limit)
            return sql_check(sql, code);
        sqlite3_sleep(RETRY_PAUSE_MS);
    }
}

/* Reads the version again under the lock: another program may have got there first. */
static bool migrate_once(Sql *sql, int64_t *version) {
    if (!sql_begin(sql))
        return false;
    if (read_version(sql, version) && *version < LATEST_VERSION &&
        sql_script(sql, migrations[*version]))
        sql_script(sql, arena_format(&sql->arena, "PRAGMA user_version = %" PRId64, ++*version));
    return sql_end(sql);
}

bool schema_prepare(Sql *sql) {
    int64_t version = 0;
    bool ready = read_version(sql, &version) &&
                 sql_script(sql, "PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON") &&
                 switch_to_wal(sql);
    while (ready && version < LATEST_VERSION)
        ready = migrate_once(sql, &version);
    return ready;
}
