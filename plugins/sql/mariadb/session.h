/* A step's session on MySQL or MariaDB, and waiting for it no longer than the step may. */
#pragma once

#include "../script.h"
#include "address.h"
#include "library.h"

typedef struct Session {
    MYSQL *mysql;
    Address address;
    MYSQL_RES *rows;  /* that are being read */
    int64_t deadline; /* by now_ms, or 0 for that of the step */
    int awaited;      /* the MYSQL_WAIT_ flags of a call that has not ended */
    bool may_be_kept;
} Session;

Session *session_open(const char *url, const Statement *first);
/* Stops what still runs, and rolls back what is not committed. */
void session_close(Session *session);

/* These call the connector's functions of the like names, and tell whether they passed. If the time
 * is up first, `awaited` stays set, and the session can only be ended. */
bool session_query(Session *session, const char *sql, size_t length);
bool session_next_result(Session *session);
MYSQL_ROW session_fetch_row(Session *session);
