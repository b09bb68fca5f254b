/* Makes a file, and defers its removal. */
#include <insdog/plugin.h>

#include <stdio.h>

static void make(void) {
    FILE *file = fopen(insdog->text(insdog->option("path")), "wxe");
    if (!file || fclose(file) != 0) {
        insdog->fail("cannot make the file");
        return;
    }
    const insdog_value *undo = insdog->option("undo");
    insdog_value *options = insdog->make_map();
    insdog->put(options, "path", insdog->option("path"));
    insdog->defer(undo ? insdog->text(undo) : "unmake", options);
}

static void unmake(void) {
    if (remove(insdog->text(insdog->option("path"))) != 0)
        insdog->fail("cannot remove the file");
}

INSDOG_PLUGIN {
    insdog->add_act("make", make, INSDOG_DEFERS, "Makes a file until the scene closes");
    insdog->add_option("path", INSDOG_REQUIRED | INSDOG_SHORTHAND, "the file");
    insdog->add_option("undo", 0, "the act to defer");
    insdog->add_act("make_undeclared", make, 0, "The same, without the flag that it needs");
    insdog->add_option("path", INSDOG_REQUIRED | INSDOG_SHORTHAND, "the file");
    insdog->add_act("unmake", unmake, 0, "Removes a file");
    insdog->add_option("path", INSDOG_REQUIRED | INSDOG_SHORTHAND, "the file");
}
