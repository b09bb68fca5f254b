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

static bool add(Invocation *invocation, ReportFiles *reports, const char *request) {
    Buffer error = {0};
    return report_files_add(reports, request, &error) ||
           command_fail(invocation, "%s", buffer_finish(&error, &invocation->arena));
}

bool report_options_read_files(Invocation *invocation, ReportFiles *reports) {
    TextList requests = command_values(invocation, "--report");
    for (size_t i = 0; i < requests.count; i++)
        if (!add(invocation, reports, requests.items[i]))
            return false;
    return true;
}

bool report_options_read(Invocation *invocation, ReportFiles *reports) {
    const char *format = command_value(invocation, "--format");
    if (!report_options_read_files(invocation, reports))
        return false;
    return (!format && reports->files.count) ||
           add(invocation, reports,
               arena_format(&invocation->arena, "%s=-", format ? format : "json"));
}
