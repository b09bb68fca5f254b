#include "cli/help/help.h"

enum { HELP_COLUMN = 30 };

void help_write_overview(Buffer *out, const Command *const *commands) {
    buffer_add_text(out, "insdog runs test scenarios, with the set-up and clean-up they need.\n\n"
                         "Usage: insdog COMMAND [OPTION]... [PATH]...\n\nCommands:\n");
    for (; *commands; commands++)
        buffer_format(out, "  %-10s%s\n", (*commands)->name, (*commands)->summary);
    buffer_add_text(
        out, "\nExamples:\n"
             "  insdog run                     run all in scenarios/, or else in this folder\n"
             "  insdog plan orders.yaml        see what would run, and why\n"
             "  insdog help run                the options of a command\n"
             "  insdog --version\n");
}

static void write_option(Buffer *out, const Option *option) {
    size_t start = out->length;
    if (option->short_name)
        buffer_format(out, "  %s, %s", option->short_name, option->name);
    else
        buffer_format(out, "      %s", option->name);
    if (option->implied)
        buffer_format(out, "[=%s]", option->value);
    else if (option->value)
        buffer_format(out, " %s", option->value);
    if (out->length - start + 2 > HELP_COLUMN) {
        buffer_add_char(out, '\n');
        start = out->length;
    }
    buffer_format(out, "%*s%s\n", (int)(HELP_COLUMN - (out->length - start)), "", option->help);
}

void help_write_command(Buffer *out, const Command *command) {
    buffer_format(out, "Usage: insdog %s [OPTION]...%s%s\n\n%s.\n%s", command->name,
                  *command->operands ? " " : "", command->operands, command->summary,
                  command->details);
    for (const OptionGroup *const *group = command->groups; *group; group++) {
        buffer_format(out, "\n%s:\n", (*group)->title);
        for (const Option *option = (*group)->options; option->name; option++)
            write_option(out, option);
    }
    buffer_format(out, "\nExamples:\n%s", command->examples);
}
