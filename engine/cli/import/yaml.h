/* Writes a value as YAML for people to read and edit: what is short stays on one line. */
#pragma once

#include "base/value.h"

/* False if the value cannot be written. */
bool import_write_yaml(Buffer *out, const Value *document);
