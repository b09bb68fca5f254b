#include "sqlite_files.h"

#include <insdog/plugin.h>
#include <sqlite3.h>
#include <unistd.h>

static sqlite3_vfs *plain_vfs;
static const sqlite3_io_methods *plain_methods;
static sqlite3_io_methods declaring_methods;

/* After the default VFS's part of a file comes its path, or NULL once a write has been declared. */
static const char **undeclared_path(sqlite3_file *file) {
    return (const char **)(void *)((char *)file + plain_vfs->szOsFile);
}

static int write_database(sqlite3_file *file, const void *data, int length, sqlite3_int64 offset) {
    if (*undeclared_path(file))
        insdog->writes_file(*undeclared_path(file));
    *undeclared_path(file) = NULL;
    return plain_methods->xWrite(file, data, length, offset);
}

static int open_file(sqlite3_vfs *vfs, const char *path, sqlite3_file *file, int flags,
                     int *granted) {
    (void)vfs;
    if (!path || !(flags & SQLITE_OPEN_MAIN_DB))
        return plain_vfs->xOpen(plain_vfs, path, file, flags, granted);
    if (access(path, F_OK) == 0)
        insdog->reads_file(path);
    else
        insdog->writes_file(path);
    int code = plain_vfs->xOpen(plain_vfs, path, file, flags, granted);
    if (code == SQLITE_OK && !plain_methods) {
        plain_methods = file->pMethods;
        declaring_methods = *plain_methods;
        declaring_methods.xWrite = write_database;
    }
    if (code == SQLITE_OK && file->pMethods == plain_methods) {
        *undeclared_path(file) = path;
        file->pMethods = &declaring_methods;
    }
    return code;
}

const char *sqlite_declaring_vfs(void) {
    static sqlite3_vfs vfs;
    if (!plain_vfs && (plain_vfs = sqlite3_vfs_find(NULL))) {
        vfs = *plain_vfs;
        vfs.zName = "insdog";
        vfs.szOsFile += (int)sizeof(const char *);
        vfs.xOpen = open_file;
        sqlite3_vfs_register(&vfs, 0);
    }
    return vfs.zName;
}
