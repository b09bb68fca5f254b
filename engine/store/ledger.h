/* What outlives a run: kept state, and clean-up that is still owed. Every write is committed
 * before it returns. What the rows hold beyond their names is the runner's business. */
#pragma once

#include "store/store.h"

typedef enum {
    DEBT_OPENING, /* its opener has begun, and not passed */
    DEBT_OWED,    /* its run will pay it; if that dies, the next will */
    DEBT_KEPT,    /* put off with kept state */
    DEBT_LEFT,    /* left open by a test; only `insdog cleanup` pays it */
    DEBT_FAILED,  /* its closer failed; only `insdog cleanup` tries again */
    DEBT_STATE_COUNT
} DebtState;

const char *debt_state_name(DebtState state);

/* Whose a row is. */
typedef struct Owner {
    const char *scenario;
    const char *scenario_key; /* as in SceneRecord */
    const char *scene;
} Owner;

typedef struct DebtRow {
    int64_t id; /* 0 until it is written; later debts have higher ones */
    int64_t run;
    DebtState state;
    int64_t kept; /* the id of its kept state, or 0 */
    Owner opener;
    const char *closer; /* NULL if it has none to run */
    const char *reason; /* why the closer failed, or NULL */
    int64_t services;
    Micros opened_at; /* since 1970 */
    bool holds_secret;
    const Value *content; /* NULL if it is damaged */
} DebtRow;

typedef struct KeptRow {
    int64_t id; /* new with each build */
    Owner owner;
    Micros built_at, expires_at; /* since 1970; 0 if it does not expire */
    Micros build_time;
    const char *spoiled; /* why it cannot be reused, whatever else holds; or NULL */
    bool holds_secret;
    const Value *content; /* NULL if it is damaged */
} KeptRow;

typedef VEC(DebtRow) DebtRows;
typedef VEC(KeptRow) KeptRows;

/* Lists are oldest first. The caller frees the vector; the rest lives in the arena. */
DebtRows ledger_debts(Store *store, Arena *arena);
/* Those that are opening or owed. */
DebtRows ledger_debts_of_run(Store *store, Arena *arena, int64_t run);
DebtRows ledger_debts_of_kept(Store *store, Arena *arena, int64_t kept);
/* The owner's scenario name does not count. */
DebtRows ledger_debts_of_opener(Store *store, Arena *arena, Owner opener);
DebtRows ledger_debts_with_services(Store *store, Arena *arena);
KeptRows ledger_kept(Store *store, Arena *arena);
/* False if there is none. The owner's scenario name does not count. */
bool ledger_find_kept(Store *store, Arena *arena, Owner owner, KeptRow *row);

/* Adds the row and sets its id, or replaces the one with its id. */
bool ledger_write_debt(Store *store, DebtRow *row);
bool ledger_drop_debt(Store *store, const DebtRow *row);
/* Adds kept state and sets its id, and in the same step puts those debts off with it. */
bool ledger_keep(Store *store, KeptRow *row, const int64_t *debts, size_t debt_count);
/* Drops kept state, and in the same step makes its debts owed by `run`. */
bool ledger_give_up(Store *store, const KeptRow *row, int64_t run);
void ledger_rewrite_kept(Store *store, int64_t kept, const Value *content);
void ledger_spoil(Store *store, int64_t kept, const char *reason);

typedef VEC(int64_t) RunIds;
/* The runs that have died with steps running or clean-up owed, oldest first. */
RunIds ledger_dead_runs(Store *store);
/* Records that a dead run was killed, unless it had recorded its own end. */
void ledger_mark_killed(Store *store, int64_t run);
