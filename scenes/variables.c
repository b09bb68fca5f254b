/* let and assert */
#include "acts.h"

/* One at a time, so that a later value can name an earlier one. */
static void let(void) {
    const insdog_value *written = insdog->option("");
    for (size_t i = 0; i < insdog->length(written); i++) {
        const insdog_value *value = insdog->expand(insdog->item(written, i));
        if (!value)
            return;
        insdog->set_export(insdog->key(written, i), value);
    }
}

static void assert_variables(void) {
    if (insdog->length(insdog->option("")))
        insdog->assert_variables(insdog->option(""));
    else
        insdog->fail("'assert' is empty, so it would check nothing");
}

void declare_variable_acts(void) {
    insdog->add_act("let", let, INSDOG_ANY_KEYS | INSDOG_VERBATIM, "Sets variables: {NAME: VALUE}");
    insdog->add_act("assert", assert_variables, INSDOG_ANY_KEYS | INSDOG_VERBATIM,
                    "Checks variables, as `expect` checks results: {PATH: VALUE or MATCHERS}");
}
