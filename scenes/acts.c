/* The built-in acts are a plugin like any other, but linked into the program. */
#include "acts.h"

void give(const char *result, const insdog_value *value) {
    insdog->set_result(result, value);
    if (insdog->kind(insdog->option("as")) == INSDOG_TEXT)
        insdog->set_export(insdog->text(insdog->option("as")), value);
    else if (insdog->kind(insdog->option("as")) > INSDOG_BOOL)
        insdog->fail("'%s' is not a variable's name", insdog->text(insdog->option("as")));
}

INSDOG_PLUGIN {
    declare_variable_acts();
    declare_file_acts();
    declare_machine_acts();
}
