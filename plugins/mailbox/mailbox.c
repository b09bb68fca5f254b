/* The act `mailbox`. */
#include "../sources/source.h"

static void mailbox(void) {
    const insdog_value *given = insdog->option("port");
    int64_t port = given ? insdog->integer(given, -1) : 0;
    if (port < 0 || port > UINT16_MAX) {
        insdog->error("'port' must be a number from 0 to 65535, not '%s'", insdog->text(given));
        return;
    }
    insdog_value *settings = insdog->make_map();
    insdog->put(settings, "port", insdog->make_integer(port));
    source_start("insdog-mailbox", "mailbox", settings);
}

INSDOG_PLUGIN {
    insdog->add_act("mailbox", mailbox, INSDOG_OPENS,
                    "Starts an SMTP server on 127.0.0.1, whose mail `receive` reads");
    insdog->add_option("as", INSDOG_REQUIRED | INSDOG_SHORTHAND | INSDOG_NAME,
                       "the variable that stands for the mailbox, and has its `port`");
    insdog->add_option("port", INSDOG_SCALAR, "where it listens; default: any free port");
    insdog->add_result("port", "where it listens");
    insdog->add_result("pid", "the server's process");
    insdog->add_result("log", "the file that names what the server refused");
    insdog->add_example("mailbox: {as: mail}");
}
