/* As if built with a later header. */
#include <insdog/plugin.h>

#include <stdlib.h>

#undef INSDOG_ABI_VERSION
#define INSDOG_ABI_VERSION 9999

INSDOG_PLUGIN {
    abort();
}
