/* Scenes written in C around a live handle: a database that exists only in this worker's memory. */
#include <insdog/plugin.h>

#include <sqlite3.h>

static sqlite3 *bank;

/* Runs one statement, with the step's options as its :parameters. Gives its first value, or 0. */
static int64_t query(const char *sql) {
    sqlite3_stmt *statement = NULL;
    if (!bank) {
        insdog->fail("the bank is not open; depend on the scene 'bank'");
        return 0;
    }
    sqlite3_prepare_v2(bank, sql, -1, &statement, NULL);
    for (int i = 1; i <= sqlite3_bind_parameter_count(statement); i++) {
        const char *name = sqlite3_bind_parameter_name(statement, i) + 1;
        sqlite3_bind_text(statement, i, insdog->text(insdog->option(name)), -1, SQLITE_STATIC);
    }
    int outcome = statement ? sqlite3_step(statement) : SQLITE_ERROR;
    int64_t value = outcome == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    if (outcome != SQLITE_ROW && outcome != SQLITE_DONE)
        insdog->fail("%s", sqlite3_errmsg(bank));
    sqlite3_finalize(statement);
    return value;
}

static void open_bank(void) {
    sqlite3_open(":memory:", &bank);
    query("CREATE TABLE accounts (name TEXT PRIMARY KEY, balance INTEGER CHECK (balance >= 0))");
}

/* After a kill this runs in a new worker, where there is nothing to close. */
static void close_bank(void) {
    sqlite3_close(bank);
    bank = NULL;
}

static void open_accounts(void) {
    query("INSERT INTO accounts VALUES ('ann', 100), ('bob', 100), ('fees', 0)");
}

static void has_accounts(void) {
    if (!query("SELECT count(*) FROM accounts"))
        insdog->fail("there are no accounts");
    insdog->set_export("total", insdog->make_integer(query("SELECT sum(balance) FROM accounts")));
}

static void charge_fees(void) {
    query("UPDATE accounts SET balance = balance + iif(name = 'fees', 2, -1)");
}

static void books_balance(void) {
    int64_t total = query("SELECT sum(balance) FROM accounts");
    if (total != insdog->integer(insdog->variable("total"), 0))
        insdog->fail("the accounts now hold %lld in all", (long long)total);
}

static void transfer(void) {
    if (query("SELECT count(*) FROM accounts WHERE name IN (:from, :to)") != 2) {
        insdog->fail("it takes two existing accounts");
        return;
    }
    query("UPDATE accounts SET balance = balance + iif(name = :to, :amount, -:amount)"
          " WHERE name IN (:from, :to)");
    int64_t left = query("SELECT balance FROM accounts WHERE name = :from");
    insdog->set_result("left", insdog->make_integer(left));
}

INSDOG_PLUGIN {
    insdog->keep_state();
    insdog->add_scene("bank", open_bank, 0, "closed_by: close_bank");
    insdog->add_scene("close_bank", close_bank, 0, NULL);
    insdog->add_scene("open_accounts", open_accounts, 0, NULL);
    insdog->add_scene("accounts", has_accounts, 0,
                      "depends_on: bank\nprepared_by: [[], [open_accounts]]");
    insdog->add_scene("charge_fees", charge_fees, 0, "depends_on: accounts");
    insdog->add_scene("books_balance", books_balance, 0, "when: charge_fees");

    insdog->add_act("transfer", transfer, 0, "Moves money between accounts");
    insdog->add_option("from", INSDOG_REQUIRED, "an account");
    insdog->add_option("to", INSDOG_REQUIRED, "another");
    insdog->add_option("amount", INSDOG_REQUIRED, "a whole number");
    insdog->add_result("left", "the payer's balance");
}
