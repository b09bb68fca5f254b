#include "library.h"

#include <dlfcn.h>
#include <insdog/plugin.h>

Library library;

bool library_load(void) {
    static bool is_loaded;
    if (is_loaded)
        return true;
    void *handle = dlopen("libmariadb.so.3", RTLD_NOW);
#define FIND(name) &&(*(void **)&library.name = dlsym(handle, #name))
    is_loaded = handle LIBRARY_FUNCTIONS(FIND);
    if (!is_loaded)
        insdog->error("cannot load MariaDB's connector (Debian: libmariadb3): %s", dlerror());
    return is_loaded;
}
