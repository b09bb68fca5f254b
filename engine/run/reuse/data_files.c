#include "run/reuse/data_files.h"

#include "run/records/scene_record.h"
#include "run/reuse/kept.h"
#include "usage/facts.h"

typedef struct ReliedOn {
    const struct ReliedOn *older;
    Run *run;
    KeptRow kept;
    Project *project;
} ReliedOn;

void data_files_watch(Run *run, const KeptRow *kept, Project *project) {
    ReliedOn state = {run->relied_on, run, *kept, project};
    run->relied_on = arena_copy(&run->arena, &state, sizeof state);
}

/* The change may have been a person's, so the guess is shown. */
static void announce(void *context, const FileFact *fact) {
    const ReliedOn *state = context;
    if (*fact->state)
        events_notice(
            state->run, false,
            "'%s' changed during the run and git does not track it, so it no longer counts "
            "for '%s'; list it in reuse.inputs if it should",
            fact_name(&state->run->arena, state->project->folder, fact), state->kept.owner.scene);
}

void data_files_settle(Run *run) {
    for (const ReliedOn *state = run->relied_on; state; state = state->older) {
        const Value *files =
            facts_drop_data(state->project, kept_files(&state->kept), announce, (void *)state);
        project_release(state->project, true);
        if (files)
            kept_replace_files(run->store, &run->arena, &state->kept, files);
    }
}
