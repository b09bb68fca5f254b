/* let and assert */
#include "acts.h"

/* One at a time, so that a later value can name an earlier one. */
static void let(void) {
    const insdog_value *written = insdog->option("");
    for (size_t i = 0; i < insdog->length(written); i++) {
        const insdog_value *name = insdog->expand(insdog->make_text(insdog->key(written, i)));
        const insdog_value *value = name ? insdog->expand(insdog->item(written, i)) : NULL;
        if (!value)
            return;
        insdog->set_export(insdog->text(name), value);
        insdog->set_result(insdog->text(name), value);
    }
}

static void assert_variables(void) {
    insdog->assert_variables(insdog->option(""));
}

void declare_variable_acts(void) {
    insdog->add_act("let", let, INSDOG_ANY_KEYS | INSDOG_VERBATIM, "Sets variables");
    insdog->add_example("let: {user: ann, home: \"/home/${user}\"}");

    insdog->add_act("assert", assert_variables,
                    INSDOG_ANY_KEYS | INSDOG_VERBATIM | INSDOG_EXPECTATIONS,
                    "Checks variables, as `expect` checks results");
    insdog->add_example("assert: {user: ann, order.total: {gt: 0}}");
}
