/* Creates and opens the state folder. */
#include "store/store.h"

#include "base/files.h"
#include "base/text.h"
#include "store/custody.h"
#include "store/internal.h"
#include "store/location.h"
#include "store/restore.h"
#include "store/schema.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SCRUB_PATIENCE_MS = 200 };

static bool folder_has(Arena *arena, const char *folder, const char *name) {
    return access(path_join(arena, folder, name), F_OK) == 0;
}

static bool folder_is_empty(const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry && (text_equal(entry->d_name, ".") || text_equal(entry->d_name, "..")))
        entry = readdir(folder);
    bool is_empty = !entry;
    closedir(folder);
    return is_empty;
}

/* Leaves an existing file as it is. */
static bool create_file(const char *path, const char *content) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0)
        return errno == EEXIST;
    bool written = file_write_all(descriptor, content, strlen(content));
    return close(descriptor) == 0 && written;
}

/* A folder that holds the user's own files is neither locked nor hidden from git. */
static bool prepare_folder(Arena *arena, const char *folder) {
    if (!custody_make_folder(arena, folder))
        return false;
    if (folder_has(arena, folder, ".gitignore") ||
        !(text_ends_with(folder, "/" STATE_FOLDER) || folder_is_empty(folder)))
        return true;
    chmod(folder, S_IRWXU); /* if it is another user's, the database's own mode still holds */
    return create_file(path_join(arena, folder, ".gitignore"), "*\n");
}

static const char *advice_for(int code) {
    switch (code) {
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return "it was not deleted: restore it, or move its folder aside to start anew and close "
               "by hand what it had kept";
    case SQLITE_FULL:
    case SQLITE_IOERR:
        return "check that its disk has room and that no limit on file size is in the way";
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
    case SQLITE_PERM:
        return "make it and its folder writable, or name another folder with --state-dir";
    case SQLITE_BUSY:
        return "end the program that holds it open, and try again";
    default:
        return "--state-dir names another store";
    }
}

void store_explain_error(const Store *store, Buffer *out) {
    buffer_format(out, "cannot use the store %s/" DATABASE_FILE ": %s; %s", store->folder,
                  store->sql.error, advice_for(store->sql.error_code));
}

/* SQLite holds locks on the database and on the index of its log. */
static Store *guard_database(Store *store, const char *path) {
    static const char *const suffixes[] = {"", "-wal", "-shm"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        file_guard(store, arena_format(&store->sql.arena, "%s%s", path, suffixes[i]));
    return store;
}

Store *store_open(const char *folder, Buffer *error) {
    Store *store = xcalloc(1, sizeof *store);
    Sql *sql = &store->sql;
    store->locks = -1;
    store->folder = arena_strdup(&sql->arena, folder);
    const char *path = path_join(&sql->arena, folder, DATABASE_FILE);
    bool had_wal = folder_has(&sql->arena, folder, DATABASE_FILE "-wal");
    if (!prepare_folder(&sql->arena, folder) || !create_file(path, ""))
        sql_fail(sql, strerror(errno));
    else
        custody_hand_back(folder); /* SQLite gives its own files to the database's owner */
    if (!sql->error && sql_open(sql, path) && schema_prepare(sql) && location_settle(store) &&
        restore_settle(store))
        return guard_database(store, path);
    if (had_wal && sql->database) /* closing would fold it into a database that we refused */
        sqlite3_db_config(sql->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    store_explain_error(store, error);
    store_close(store);
    return NULL;
}

/* If a reader is in the way, the last program to close the store removes the WAL instead. */
static void scrub_wal(Sql *sql) {
    sqlite3_busy_timeout(sql->database, SCRUB_PATIENCE_MS);
    sqlite3_wal_checkpoint_v2(sql->database, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
}

void store_close(Store *store) {
    if (!store)
        return;
    if (store->dropped_secret)
        scrub_wal(&store->sql);
    if (store->run)
        custody_hand_back(store->folder);
    sql_close(&store->sql);
    if (store->locks >= 0)
        close(store->locks);
    file_end_guards(store);
    VEC_FREE(store->unwritten);
    free(store);
}

const char *store_folder(const Store *store) {
    return store->folder;
}

const char *store_notice(const Store *store) {
    return store->notice;
}

bool store_awaits_move(const Store *store) {
    return store->awaits_move;
}

const char *store_error(const Store *store) {
    return store->sql.error;
}
