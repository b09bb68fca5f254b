#include "store/moved_paths.h"

#include "base/codec.h"
#include "base/files.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

/* The rest of `path` from its slash on, or "" for the folder itself; NULL if it lies elsewhere. */
static const char *path_below(const char *path, const char *folder) {
    if (!path || !folder || !text_starts_with(path, folder))
        return NULL;
    path += strlen(folder);
    return !*path || *path == '/' ? path : NULL;
}

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

FileCounts move_count_files(Sql *sql, Move move, const char *except) {
    FileCounts counts = {0};
    sqlite3_stmt *query = sql_statement(
        sql, "SELECT DISTINCT " FILE_OF_KEY " FROM (SELECT scenario_key, " BARE_KEY " FROM"
             " (SELECT scenario_key FROM kept UNION SELECT scenario_key FROM debts"
             " UNION SELECT scenario_key FROM results))");
    while (sql_next(sql, query)) {
        const char *file = (const char *)sqlite3_column_text(query, 0);
        const char *rest = path_below(file, move.from);
        if (!rest || path_below(file, except))
            continue;
        bool is_at_old = exists(file);
        bool is_at_new = exists(arena_format(&sql->arena, "%s%s", move.to, rest));
        counts.known++;
        counts.at_old += is_at_old;
        counts.at_new += is_at_new;
        counts.only_new += is_at_new && !is_at_old;
    }
    return counts;
}

/* Whether `wider` came along with `known`, which lies in it. A new project may stand where the
 * nearest folder with scenario files was, so there it is enough that the files have arrived. */
static bool came_along(Sql *sql, Move wider, Move known) {
    if (!exists(wider.from))
        return true;
    FileCounts files = move_count_files(sql, wider, known.from);
    if (known.has_project)
        return files.only_new > 0;
    return files.at_new || (files.known && !files.at_old);
}

Move move_find(Sql *sql, const char *old_store, const char *new_store) {
    Move move = {.from = old_store, .to = new_store};
    for (Move wider = move; !text_equal(wider.from, "/") && !text_equal(wider.to, "/");) {
        size_t files = move_count_files(sql, wider, NULL).known;
        if (wider.from == old_store || came_along(sql, wider, move))
            move = (Move){wider.from, wider.to, .has_project = files > 0};
        if (!text_equal(path_name(wider.from), path_name(wider.to)))
            break;
        wider.from = path_folder(&sql->arena, wider.from);
        wider.to = path_folder(&sql->arena, wider.to);
    }
    return move;
}

static bool is_in_name(char character) {
    unsigned char byte = (unsigned char)character;
    return isalnum(byte) || byte >= 0x80 || (byte && strchr("._-+~@%}", byte));
}

/* Replaces the old folder wherever it starts a path: not in /srv/shop2 or /old/srv/shop. */
static const Value *move_text(Arena *arena, const Move *move, const Value *value) {
    size_t length = strlen(move->from);
    const char *end = value->text + value->length;
    const char *copied = value->text;
    Buffer text = {0};
    for (const char *at = copied; (at = memmem(at, (size_t)(end - at), move->from, length));) {
        if ((at > value->text && is_in_name(at[-1])) || is_in_name(at[length])) {
            at++;
            continue;
        }
        buffer_add(&text, copied, (size_t)(at - copied));
        buffer_add_text(&text, move->to);
        copied = at += length;
    }
    if (copied == value->text)
        return value;
    buffer_add(&text, copied, (size_t)(end - copied));
    Value *moved = arena_copy(arena, value, sizeof *value);
    moved->length = (uint32_t)text.length;
    moved->text = buffer_finish(&text, arena);
    return moved;
}

/* In a shell command, a folder such as "/srv/my shop" would become two words, or code. */
static bool would_change_command(const Move *move, const Value *key, const Value *value) {
    if (!value_is_scalar(value) ||
        !(text_same_key(key->text, "run") || text_same_key(key->text, "start")))
        return false;
    Buffer word = {0};
    text_write_shell_word(&word, move->to);
    bool needs_quotes = !text_equal(word.data, move->to);
    buffer_free(&word);
    return needs_quotes;
}

static const Value *move_value(Arena *arena, const Move *move, const Value *value) {
    if (value_is_scalar(value))
        return value->kind == VALUE_TEXT ? move_text(arena, move, value) : value;
    bool is_map = value->kind == VALUE_MAP;
    size_t count = (size_t)value->length * (is_map ? 2 : 1);
    const Value **items = ARENA_ARRAY(arena, const Value *, count);
    for (size_t i = 0; i < count; i++) {
        items[i] = value->items[i];
        if (!(is_map && i % 2 && would_change_command(move, items[i - 1], items[i])))
            items[i] = move_value(arena, move, items[i]);
    }
    Value *moved = arena_copy(arena, value, sizeof *value);
    moved->items = items;
    return moved;
}

/* The SQL function moved_path(TEXT). */
static void moved_path(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    const Move *move = sqlite3_user_data(context);
    const char *rest = path_below((const char *)sqlite3_value_text(arguments[0]), move->from);
    if (rest)
        sqlite3_result_text(context, sqlite3_mprintf("%s%s", move->to, rest), -1, sqlite3_free);
    else
        sqlite3_result_value(context, arguments[0]);
}

/* The SQL function moved_content(BLOB). Damaged content stays as it is. */
static void moved_content(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    Arena scratch = {0};
    const void *bytes = sqlite3_value_blob(arguments[0]);
    const Value *content = value_decode(&scratch, bytes, (size_t)sqlite3_value_bytes(arguments[0]));
    if (content) {
        Buffer encoded = {0};
        value_encode(&encoded, move_value(&scratch, sqlite3_user_data(context), content));
        sqlite3_result_blob64(context, encoded.data, encoded.length, free);
    } else {
        sqlite3_result_value(context, arguments[0]);
    }
    arena_free(&scratch);
}

static const char *spoiling_statement(const Move *move) {
    if (move->store_stayed)
        return "UPDATE kept SET spoiled = 'the project has moved'"
               " WHERE moved_path(scenario_key) <> scenario_key OR moved_content(content) <> "
               "content";
    return move->has_project ? "UPDATE kept SET spoiled = 'the project has moved'"
                             : "UPDATE kept SET spoiled = 'the store has moved'"
                               " WHERE moved_content(content) <> content";
}

void move_rewrite_rows(Sql *sql, Move *move) {
    const char *const updates[] = {
        spoiling_statement(move), "UPDATE kept SET content = moved_content(content)",
        /* If the new key is taken, the row keeps its old one, and is closed as an orphan. */
        "UPDATE OR IGNORE kept SET scenario_key = moved_path(scenario_key)",
        ("UPDATE debts SET scenario_key = moved_path(scenario_key),"
         " content = moved_content(content)"),
        "UPDATE runs SET folder = moved_path(folder)",
        ("UPDATE results SET scenario_key = moved_path(scenario_key), file = moved_path(file),"
         " scenario_file = moved_path(scenario_file), artifacts = moved_path(artifacts)"),
        "UPDATE steps SET file = moved_path(file) WHERE file LIKE '/%'"};
    sql_check(sql, sqlite3_create_function(sql->database, "moved_path", 1, SQLITE_UTF8, move,
                                           moved_path, NULL, NULL));
    sql_check(sql, sqlite3_create_function(sql->database, "moved_content", 1, SQLITE_UTF8, move,
                                           moved_content, NULL, NULL));
    for (size_t i = 0; i < COUNT_OF(updates); i++)
        sql_run(sql, sql_statement(sql, updates[i]));
}
