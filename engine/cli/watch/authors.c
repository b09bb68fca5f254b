#include "cli/watch/authors.h"

#include "base/files.h"
#include "usage/project.h"

/* In how many rounds running a file must change to be taken for the steps' own. A person may well
 * save twice running, so a file that one is known to edit is given longer. */
enum { OUTPUT_STREAK = 2, EDITED_STREAK = 4 };

typedef struct Suspect {
    size_t last_round, streak;
    bool is_edited, is_output;
} Suspect;

static Suspect *suspect_at(Authors *authors, const char *path) {
    Suspect *suspect = map_get(&authors->suspects, path);
    if (!suspect) {
        suspect = ARENA_NEW(&authors->arena, Suspect);
        *map_slot(&authors->suspects, arena_strdup(&authors->arena, path)) = suspect;
    }
    return suspect;
}

static Author count_change(Authors *authors, const char *path, bool is_source) {
    Suspect *suspect = suspect_at(authors, path);
    if (suspect->is_output)
        return AUTHOR_LIKELY_STEPS;
    if (suspect->last_round != authors->round)
        suspect->streak = suspect->last_round + 1 == authors->round ? suspect->streak + 1 : 1;
    suspect->last_round = authors->round;
    suspect->is_output =
        suspect->streak >= (is_source || suspect->is_edited ? EDITED_STREAK : OUTPUT_STREAK);
    return suspect->is_output ? AUTHOR_STEPS_FROM_NOW : AUTHOR_PERSON;
}

Author authors_judge_in_round(Authors *authors, const Change *change) {
    const WatchedFile *file = change->file;
    bool comes_or_goes = change->is_new || change->is_gone;
    if (change->keeps_content || file->is_output)
        return AUTHOR_STEPS;
    if (file->is_target)
        return AUTHOR_LIKELY_STEPS;
    /* Nobody edits a binary by hand, so the steps may be building it, as in `make && ./app`. */
    if (file->is_unrun && !change->is_gone && !file_is_binary(file->path))
        return AUTHOR_PERSON;
    if (comes_or_goes && !file->is_input) {
        suspect_at(authors, file->path)->is_output = true;
        return AUTHOR_LIKELY_STEPS;
    }
    Author author = count_change(authors, file->path, file->is_source);
    if (author != AUTHOR_PERSON || !comes_or_goes || file->is_source)
        return author;
    /* Steps may choose a new name each time. */
    return count_change(authors, path_folder(&authors->arena, file->path), false);
}

Author authors_judge_when_idle(Authors *authors, const Change *change) {
    if ((change->file->is_output || change->file->is_target) && !change->file->is_input)
        return AUTHOR_STEPS;
    *suspect_at(authors, change->file->path) = (Suspect){.is_edited = true};
    return AUTHOR_PERSON;
}

void authors_free(Authors *authors) {
    map_free(&authors->suspects);
    arena_free(&authors->arena);
}
