#include "run/masking.h"

#include "step/variables/template.h"

#include <stdlib.h>

void masking_learn_secrets(Run *run, const ScenarioRun *scenario_run, const Scope *scope) {
    const NameList *names = &scenario_run->scenario->secrets;
    Arena scratch = {0};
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
    arena_free(&scratch);
}
