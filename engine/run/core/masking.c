#include "run/core/masking.h"

#include "base/uses.h"
#include "step/variables/variables.h"

#include <stdlib.h>
#include <string.h>

void masking_learn_secrets(Secrets *secrets, const Scenario *scenario, const Scope *scope) {
    const NameList *names = &scenario->secrets;
    Arena scratch = {0};
    UseListener *listener = uses_listen(NULL); /* masking a value is no use of it */
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i]->text;
        const char *inherited = getenv(name);
        if (inherited)
            secrets_add(secrets, value_text(&scratch, inherited));
        /* As a template, so that `user.password` and `env.TOKEN` work too. */
        Fault fault = {0};
        const Value *reference = value_text(&scratch, arena_format(&scratch, "${%s}", name));
        const Value *value = template_expand(&scratch, reference, scope, &fault);
        if (value)
            secrets_add(secrets, value);
    }
    uses_listen(listener);
    arena_free(&scratch);
}

void masking_learn_from_vars(Secrets *secrets, const Scenario *scenario, const Scope *vars,
                             const Scope *overrides) {
    masking_learn_secrets(secrets, scenario, vars);
    if (!secrets_longest(secrets))
        return;
    /* The functions in `vars` ran before the secrets were known, so they run once more. */
    Arena scratch = {0};
    Diagnostics ignored = {0};
    const Scope *again = NULL;
    variables_resolve(&scratch, scenario->library, overrides, &again, &ignored);
    diagnostics_free(&ignored);
    arena_free(&scratch);
}

bool masking_changes(const Secrets *secrets, const Value *value) {
    if (!secrets_longest(secrets))
        return false;
    Buffer text = {0};
    Buffer masked = {0};
    value_write_text(&text, value);
    secrets_mask_range(secrets, buffer_text(&text), text.length, 0, text.length, &masked);
    bool differs = masked.length != text.length ||
                   memcmp(buffer_text(&masked), buffer_text(&text), text.length) != 0;
    buffer_free(&text);
    buffer_free(&masked);
    return differs;
}
