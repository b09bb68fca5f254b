/* The kinds of report file. Each is a function of the records alone; report_files.c lists them. */
#pragma once

#include "base/record.h"

typedef void Reporter(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                      size_t count);

Reporter json_report;
Reporter junit_report;
Reporter tap_report;
Reporter html_report;
