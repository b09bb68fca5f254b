/* Schema files. Each is read whenever it is wanted, and parsed again only if its bytes changed. */
#pragma once

#include "base/value.h"

/* The JSON or YAML document at `path`, or NULL with the cause in `error`. It lasts until the next
 * call for that path, or schema_files_trim, unless that call gives the same `version`: a number
 * that no other document has had, or 0 for none. */
const Value *schema_file_load(const char *path, uint64_t *version, Buffer *error);
/* Forgets all documents if they have grown large. */
void schema_files_trim(void);
