/* Scenes of each role: tests, a set-up with its closer, assertions, and one with parameters. */
#include <insdog/plugin.h>

static void greet(void) {
    const char *who = insdog->text(insdog->variable("who"));
    insdog->set_export("greeting", insdog->make_text(insdog->format("hello, %s", who)));
}

#define TRACED(name) "run: echo " name " >> \"$TRACE\"\n"

INSDOG_PLUGIN {
    insdog->add_scene("open", NULL, 0, TRACED("open") "closed_by: close");
    insdog->add_scene("close", NULL, 0, TRACED("close"));
    insdog->add_scene("first", NULL, 0, TRACED("first") "depends_on: open");
    insdog->add_scene("sound", NULL, 0, TRACED("sound") "when: first");
    insdog->add_scene("audit", NULL, 0, TRACED("audit") "when: payment\ndepends_on: ledger");
    insdog->add_scene("greet", greet, 0, "params: [who]\nhelper: true");
}
