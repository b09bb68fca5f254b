#include "run/scene/golden_files.h"

#include "base/files.h"
#include "run/records/scene_record.h"
#include "scenario/text/source.h"
#include "step/golden/equals_file.h"

#include <errno.h>
#include <string.h>

void golden_files_allow(const Run *run, Action *action, const Value *expectations,
                        CheckContext *context) {
    if (!run->options->updates_files || step_option_is_on(action->step, "expect_failure"))
        return;
    context->updatable = expectations;
    context->drafts = &action->golden_drafts;
}

static bool has_secret(const Secrets *secrets, const Value *text) {
    Buffer masked = {0};
    secrets_mask_range(secrets, text->text, text->length, 0, text->length, &masked);
    bool differs = masked.length != text->length ||
                   memcmp(buffer_text(&masked), text->text, text->length) != 0;
    buffer_free(&masked);
    return differs;
}

static bool refuse(Action *action, const GoldenDraft *draft, const char *cause) {
    return fault_set(&action->fault, &action->arena, draft->at, "cannot update %s: %s",
                     draft->name->text, cause);
}

static bool write_draft(Run *run, Action *action, const GoldenDraft *draft) {
    const Value *content = draft->content;
    void *digest = map_number(hash_bytes(content->text, content->length) | 1);
    if (!folder_make(path_folder(&action->arena, draft->path), (S_IRWXU | S_IRWXG | S_IRWXO)))
        return refuse(action, draft, strerror(errno));
    void *earlier = map_get(&run->golden_files, source_identity(&action->arena, draft->path));
    if (earlier)
        return earlier == digest || !draft->is_changed ||
               refuse(action, draft, "another check in this run wants different content in it");
    if (draft->is_changed && !file_replace(draft->path, content->text, content->length))
        return refuse(action, draft, strerror(errno));
    const char *identity = source_identity(&run->arena, draft->path);
    *map_slot(&run->golden_files, identity) = digest;
    const char *shown = path_within(source_identity(&action->arena, "."), identity);
    if (draft->is_changed)
        events_notice(run, false, "updated %s", shown ? shown : identity);
    return true;
}

void golden_files_write(Run *run, Action *action) {
    bool is_fine = true;
    for (const GoldenDraft *draft = action->golden_drafts; is_fine && draft; draft = draft->next)
        if (draft->is_changed && has_secret(run->secrets, draft->content))
            is_fine = refuse(action, draft, "the value holds a secret");
    /* Files that are right as they are come first, so that no other draft replaces them. */
    for (int changed = 0; changed <= 1; changed++)
        for (const GoldenDraft *draft = action->golden_drafts; is_fine && draft;
             draft = draft->next)
            if (draft->is_changed == changed)
                is_fine = write_draft(run, action, draft);
}
