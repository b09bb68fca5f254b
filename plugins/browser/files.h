/* The files that the plugin reads and writes. */
#ifndef BROWSER_FILES_H
#define BROWSER_FILES_H

#include <insdog/plugin.h>

/* Each writes with mode 0600, whole or not at all, and makes folders. It gives 0 or an errno. */
int file_write_json(const char *path, const insdog_value *value);
int file_copy(const char *source, const char *path);
/* Gives 0 or an errno. `value` becomes NULL if the file cannot be read or is not JSON. */
int file_read_json(const char *path, const insdog_value **value);
/* Declares the file that a file: URL names as read. Does nothing for NULL or another URL. */
void file_declare_page(const char *url);

#endif
