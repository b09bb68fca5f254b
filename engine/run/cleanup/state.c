#include "run/cleanup/state.h"

CleanupState *cleanup_state_new(void) {
    return xcalloc(1, sizeof(CleanupState));
}

void cleanup_state_free(CleanupState *state) {
    map_free(&state->by_instance);
    map_free(&state->by_closer);
    map_free(&state->in_chains);
    VEC_FREE(state->recovered);
    free(state);
}

bool cleanup_selects(const Run *run, Owner owner) {
    const CleanupOptions *command = run->cleanup->command;
    return !command || !command->selects || command->selects(command->context, owner);
}
