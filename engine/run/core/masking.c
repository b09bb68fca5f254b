#include "run/core/masking.h"

#include "step/variables/functions.h"
#include "step/variables/template.h"
#include "step/variables/variables.h"

#include <stdlib.h>

void masking_learn_secrets(Run *run, const ScenarioRun *scenario_run, const Scope *scope) {
    const NameList *names = &scenario_run->scenario->secrets;
    Arena scratch = {0};
    UseListener *listener = uses_listen(NULL); /* masking a value is no use of it */
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i]->text;
        const char *inherited = getenv(name);
        if (inherited)
            secrets_add(run->secrets, value_text(&scratch, inherited));
        /* As a template, so that `user.password` and `env.TOKEN` work too. */
        Fault fault = {0};
        const Value *reference = value_text(&scratch, arena_format(&scratch, "${%s}", name));
        const Value *value = template_expand(&scratch, reference, scope, &fault);
        if (value)
            secrets_add(run->secrets, value);
    }
    uses_listen(listener);
    arena_free(&scratch);
}

void masking_learn_from_vars(Run *run, const ScenarioRun *scenario_run) {
    masking_learn_secrets(run, scenario_run, scenario_run->vars);
    if (!secrets_longest(run->secrets))
        return;
    /* The functions in `vars` ran before the secrets were known, so they run once more. */
    Arena scratch = {0};
    Diagnostics ignored = {0};
    const Scope *again = NULL;
    variables_resolve(&scratch, scenario_run->scenario->library, run->options->overrides, &again,
                      &ignored);
    diagnostics_free(&ignored);
    arena_free(&scratch);
}

Secrets *masking_begin(void) {
    Secrets *secrets = secrets_new();
    functions_report_secrets_to(secrets);
    return secrets;
}

void masking_end(Run *run) {
    functions_report_secrets_to(NULL);
    secrets_free(run->secrets);
}
