#include "cli/help/help.h"

enum { HELP_COLUMN = 30 };

static const char opening[] =
    ".TH INSDOG 1 \"\" \"insdog " INSDOG_VERSION "\" \"User Commands\"\n"
    ".nh\n.ad l\n"
    ".SH NAME\n"
    "insdog \\- run test scenarios, with the set-up and clean-up they need\n"
    ".SH SYNOPSIS\n"
    "\\fBinsdog\\fR \\fICOMMAND\\fR [\\fIOPTION\\fR]... [\\fIPATH\\fR]...\n.br\n"
    "\\fBinsdog help\\fR [\\fICOMMAND\\fR]\n.br\n"
    "\\fBinsdog \\-\\-version\\fR\n"
    ".SH DESCRIPTION\n"
    "A scenario is a YAML file of scenes.\n"
    "Each scene says what it needs, how it can be prepared and what closes it.\n"
    "insdog works out the order, runs shared set-up once, and cleans up even after a failure.\n"
    ".PP\n"
    "Options go before or after the operands, as \\fB\\-\\-name\\fR \\fIvalue\\fR or\n"
    "\\fB\\-\\-name\\fR=\\fIvalue\\fR.\n"
    ".SH COMMANDS\n";

static const char closing[] =
    ".SH ENVIRONMENT\n"
    ".TP\n.B INSDOG_STATE_DIR\nWhere the store is, unless \\fB\\-\\-state\\-dir\\fR says.\n"
    ".TP\n.B INSDOG_PLUGIN_PATH\nFolders of plugins, separated by colons.\n"
    ".TP\n.B NO_COLOR\nIf not empty, turns colour off, unless \\fB\\-\\-color\\fR asks for it.\n"
    ".SH FILES\n"
    ".TP\n.I .insdog/\nThe store: results, kept state and owed clean-up.\n"
    ".PP\nBelow the prefix where insdog is installed:\n"
    ".TP\n.I lib/insdog/plugins/\nThe plugins that are found by name.\n"
    ".TP\n.I share/insdog/std/\nThe libraries behind \\fBinclude: std:\\fINAME\\fR.\n"
    ".TP\n.I share/insdog/insdog.schema.json\nA JSON Schema of scenario files, for editors.\n";

/* So that roff reads no request in it, and what it prints can be pasted into a shell. */
static void write_text(Buffer *out, const char *text) {
    static const char *const escapes[] = {['\\'] = "\\e",  ['-'] = "\\-",   ['\''] = "\\(aq",
                                          ['`'] = "\\(ga", ['^'] = "\\(ha", ['~'] = "\\(ti"};
    for (; *text; text++) {
        unsigned char character = (unsigned char)*text;
        if (character == '.' && out->data[out->length - 1] == '\n')
            buffer_add_text(out, "\\&");
        if (character < COUNT_OF(escapes) && escapes[character])
            buffer_add_text(out, escapes[character]);
        else if (character == '\n' && out->data[out->length - 1] == '\n')
            buffer_add_text(out, ".sp\n");
        else
            buffer_add_char(out, *text);
    }
}

static void write_between(Buffer *out, const char *before, const char *text, const char *after) {
    buffer_add_text(out, before);
    write_text(out, text);
    buffer_add_text(out, after);
}

static void write_roff_option(Buffer *out, const Option *option) {
    buffer_add_text(out, ".TP\n");
    if (option->short_name)
        write_between(out, "\\fB", option->short_name, "\\fR, ");
    write_between(out, "\\fB", option->name, "\\fR");
    if (option->implied)
        write_between(out, "[=\\fI", option->value, "\\fR]");
    else if (option->value)
        write_between(out, " \\fI", option->value, "\\fR");
    write_between(out, "\n", option->help, "\n");
}

/* The first command that has the group. */
static const Command *find_owner(const Command *const *commands, const OptionGroup *wanted) {
    for (; *commands; commands++)
        for (const OptionGroup *const *group = (*commands)->groups; *group; group++)
            if (*group == wanted)
                return *commands;
    return NULL;
}

/* A group is explained once; later commands list its options and point there. */
static void write_group(Buffer *out, const OptionGroup *group, const Command *command,
                        const Command *owner) {
    write_between(out, ".PP\n", group->title, ":\n");
    for (const Option *option = group->options; option->name; option++) {
        if (owner == command)
            write_roff_option(out, option);
        else
            write_between(out, "\\%\\fB", option->name, "\\fR,\n");
    }
    if (owner != command)
        write_between(out, "as for \\fB", owner->name, "\\fR.\n");
}

static void write_command(Buffer *out, const Command *const *commands, const Command *command) {
    write_between(out, ".SS insdog ", command->name, " [OPTION]... ");
    write_between(out, "", command->operands, "\n");
    write_between(out, "", command->summary, ".\n");
    write_text(out, command->details);
    for (const OptionGroup *const *group = command->groups; *group; group++)
        write_group(out, *group, command, find_owner(commands, *group));
    write_between(out, ".PP\nExamples:\n.EX\n", command->examples, ".EE\n.nh\n");
}

void manual_write(Buffer *out, const Command *const *commands) {
    buffer_add_text(out, opening);
    for (const Command *const *command = commands; *command; command++)
        write_command(out, commands, *command);
    buffer_add_text(out, closing);
}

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
