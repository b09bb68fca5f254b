/* Declares what $ACT, $OPTION and $SCENE (with $KEYS) name; $AGAIN is a second act. Each function
 * logs the path of this library. */
#include <insdog/plugin.h>

#include <dlfcn.h>
#include <stdlib.h>

static void tell_path(void) {
    Dl_info library;
    if (dladdr(&insdog, &library))
        insdog->log("loaded from %s", library.dli_fname);
}

INSDOG_PLUGIN {
    if (getenv("ACT"))
        insdog->add_act(getenv("ACT"), tell_path, 0, NULL);
    if (getenv("AGAIN"))
        insdog->add_act(getenv("AGAIN"), tell_path, 0, NULL);
    if (getenv("OPTION"))
        insdog->add_option(getenv("OPTION"), 0, NULL);
    if (getenv("SCENE"))
        insdog->add_scene(getenv("SCENE"), tell_path, 0, getenv("KEYS"));
}
