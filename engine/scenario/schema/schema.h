/* The JSON Schema of scenario files, made from the tables of keys and the plugins' declarations. */
#pragma once

#include "scenario/model/act.h"

/* `plugins` are those whose acts a file may use without naming a plugin. */
void schema_write(Buffer *out, const Plugin *const *plugins, size_t plugin_count);
