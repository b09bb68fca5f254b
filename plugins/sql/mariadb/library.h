/* MariaDB's connector, which is loaded on first use so that other databases do without it. */
#pragma once

#include <mysql.h>
#include <stdbool.h>

/* clang-format off */
#define LIBRARY_FUNCTIONS(F) \
    F(mysql_init) F(mysql_options) F(mysql_close) F(mysql_get_socket) F(mysql_thread_id) \
    F(mysql_errno) F(mysql_error) F(mysql_sqlstate) F(mysql_affected_rows) F(mysql_more_results) \
    F(mysql_field_count) F(mysql_use_result) F(mysql_free_result) F(mysql_fetch_fields) \
    F(mysql_fetch_lengths) F(mariadb_field_attr) F(mariadb_connection) F(mariadb_get_infov) \
    F(mysql_real_connect_start) F(mysql_real_connect_cont) \
    F(mysql_real_query_start) F(mysql_real_query_cont) \
    F(mysql_fetch_row_start) F(mysql_fetch_row_cont) \
    F(mysql_next_result_start) F(mysql_next_result_cont) \
    F(mysql_reset_connection_start) F(mysql_reset_connection_cont)
/* clang-format on */

#define LIBRARY_MEMBER(name) __typeof__(name) *(name);
typedef struct Library {
    LIBRARY_FUNCTIONS(LIBRARY_MEMBER)
} Library;

extern Library library;

bool library_load(void);
