/* The options by which a command is asked for reports. */
#pragma once

#include "cli/command.h"
#include "report/files/report_files.h"

/* How the help of a command's --report begins. */
#define REPORT_HELP "write a report: " REPORT_KIND_WORDS

/* --report and --format, for a command whose answer is a report. */
extern const OptionGroup report_options;

/* Adds each --report. False after reporting one that is wrong or cannot be written. */
bool report_options_read_files(Invocation *invocation, ReportFiles *reports);
/* The same, and stdout too if --format was given or no --report was. Such a command then hands
 * its records, from wherever, to report_files_write. */
bool report_options_read(Invocation *invocation, ReportFiles *reports);
