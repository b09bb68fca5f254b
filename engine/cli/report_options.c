#include "cli/report_options.h"

const OptionGroup report_options = {
    "Reports",
    (const Option[]){
        {"--report", .value = "KIND=FILE", .help = REPORT_HELP},
        {"--format", .value = REPORT_KIND_CHOICES,
         .help = "write that report on stdout (default: json)"},
        {0},
    },
};

static bool add(Invocation *call, ReportFiles *reports, const char *request) {
    Buffer error = {0};
    return report_files_add(reports, request, &error) ||
           command_fail(call, "%s", buffer_finish(&error, &call->arena));
}

bool report_options_read_files(Invocation *call, ReportFiles *reports) {
    TextList requests = command_values(call, "--report");
    for (size_t i = 0; i < requests.count; i++)
        if (!add(call, reports, requests.items[i]))
            return false;
    return true;
}

bool report_options_read(Invocation *call, ReportFiles *reports) {
    const char *format = command_value(call, "--format");
    if (!report_options_read_files(call, reports))
        return false;
    return (!format && reports->files.count) ||
           add(call, reports, arena_format(&call->arena, "%s=-", format ? format : "json"));
}
