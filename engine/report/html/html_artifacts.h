/* The files that scenes left behind, as data for the HTML report. */
#pragma once

#include "base/record.h"

/* Writes a JSON object from places in `scenes` to {"files", "more", "error"}. A file has "name",
 * "size", and one of "image" (a data URI), "text" and "omitted" (why). Follows no link. */
void html_write_artifacts(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                          size_t count);
