#include "store/history.h"
#include "store/internal.h"

static const char *key_of(PastDurations *past, const char *scenario_key, const char *scene) {
    buffer_set_length(&past->key, 0);
    buffer_add_text(&past->key, scenario_key);
    buffer_add_char(&past->key, '\n');
    buffer_add_text(&past->key, scene);
    return past->key.data;
}

PastDurations history_durations(Store *store, int64_t rows) {
    PastDurations past = {0};
    Sql *sql = &store->sql;
    sqlite3_stmt *query =
        sql_statement(sql, "SELECT scenario_key, scene, duration_ms FROM results"
                           " WHERE attempts OR status = 'reused' ORDER BY id DESC LIMIT ?");
    sql_bind_integer(sql, query, 1, rows);
    while (sql_next(sql, query)) {
        const char *scenario_key = (const char *)sqlite3_column_text(query, 0);
        const char *scene = (const char *)sqlite3_column_text(query, 1);
        if (!scenario_key || !scene || map_get(&past.by_scene, key_of(&past, scenario_key, scene)))
            continue;
        Micros duration = (Micros)(sqlite3_column_double(query, 2) * (double)MILLISECOND);
        *map_slot(&past.by_scene, arena_strdup(&past.arena, past.key.data)) =
            map_number((size_t)duration + 1);
    }
    return past;
}

Micros past_duration(PastDurations *past, const char *scenario_key, const char *scene) {
    return (intptr_t)map_get(&past->by_scene, key_of(past, scenario_key, scene)) - 1;
}

void past_durations_free(PastDurations *past) {
    map_free(&past->by_scene);
    buffer_free(&past->key);
    arena_free(&past->arena);
}
