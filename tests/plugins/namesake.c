/* Has acts with the names of bundled ones. */
#include <insdog/plugin.h>

static void act(void) {
    insdog->set_result("mine", insdog->make_integer(1));
}

INSDOG_PLUGIN {
    insdog->add_act("stop", act, 0, "Says whose it is");
    insdog->add_act("receive", act, 0, "The same");
}
