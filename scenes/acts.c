/* The built-in acts are a plugin like any other, but linked into the program. */
#include "acts.h"

void give(const char *result, const insdog_value *value) {
    insdog->set_result(result, value);
    const insdog_value *name = insdog->option("as");
    if (insdog->kind(name) == INSDOG_TEXT)
        insdog->set_export(insdog->text(name), value);
    else if (name)
        insdog->fail("'%s' is not a variable's name", insdog->text(name));
}

INSDOG_PLUGIN {
    declare_variable_acts();
    declare_file_acts();
    declare_machine_acts();
}
