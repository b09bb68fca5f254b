/* A kind of database. No state of a session carries over from one step to the next. */
#pragma once

#include "results.h"

typedef struct Driver {
    Dialect dialect;
    void *(*open)(const char *db, const Statement *first);
    bool (*run)(void *connection, const Statement *statement, Results *results);
    bool (*is_in_transaction)(void *connection);
    /* Stops what still runs, and rolls back what is not committed. */
    void (*close)(void *connection);
} Driver;

#define SQLITE_SCHEME "sqlite:"

extern const Driver sqlite_driver;
extern const Driver mariadb_driver;
extern const Driver postgres_driver;
/* Fails the step, and masks what may be a password, if the URL is malformed. */
bool postgres_check_url(const char *url);
