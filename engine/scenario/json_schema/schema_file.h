/* Schema files. Each is read whenever it is wanted, and parsed again only if its bytes changed. */
#pragma once

#include "base/value.h"

/* The JSON or YAML document at `path`, or NULL with the cause in `error`. It lasts until the next
 * call for that path, or schema_files_trim. */
const Value *schema_file_load(const char *path, Buffer *error);
/* Forgets all documents if they have grown large. */
void schema_files_trim(void);
