/* Declares the databases that SQLite opens and writes, attached ones too. */
#ifndef SQL_SQLITE_FILES_H
#define SQL_SQLITE_FILES_H

/* The name of a VFS that is the default one in all else. Close its connections within the step. */
const char *sqlite_declaring_vfs(void);

#endif
