#include "cli/bisect/search.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* How often each claim is tried. Trials of few tests are cheap, so they are repeated most. */
enum { TIMES_IN_ORDER = 2, TIMES_ALONE = 4, TIMES_WITH_CULPRITS = 4, TIMES_WITHOUT_ONE = 2 };

typedef struct Searcher {
    Search *search;
    bool *chosen; /* for the next trial */
    bool *found;
    bool is_stopped, is_flaky;
} Searcher;

static bool is_over(const Searcher *searcher) {
    return searcher->is_stopped || searcher->is_flaky;
}

/* Chooses what has been found, and the suspects from `from` up to `to`. */
static void choose(Searcher *searcher, size_t from, size_t to) {
    for (size_t i = 0; i < searcher->search->count; i++)
        searcher->chosen[i] = searcher->found[i] || (i >= from && i < to);
}

static TrialResult try_once(Searcher *searcher) {
    Search *search = searcher->search;
    if (is_over(searcher))
        return TRIAL_STOPPED;
    search->trials++;
    TrialResult result = search->run_trial(search->context, searcher->chosen);
    searcher->is_stopped = result == TRIAL_STOPPED;
    return result;
}

static void expect(Searcher *searcher, TrialResult expected, int times) {
    for (int i = 0; i < times; i++)
        if (try_once(searcher) != expected && !searcher->is_stopped)
            searcher->is_flaky = true;
}

static void keep_as_best(Searcher *searcher) {
    memcpy(searcher->search->culprits, searcher->chosen, searcher->search->count * sizeof(bool));
}

static bool changes_result(Searcher *searcher) {
    bool changes = try_once(searcher) != searcher->search->alone && !is_over(searcher);
    if (changes)
        keep_as_best(searcher);
    return changes;
}

/* The shortest prefix that changes the result ends in a culprit, and any others precede that one.
 * So culprits that only matter together are found too, and a dependency before its dependents. */
static void narrow(Searcher *searcher, size_t from, size_t to) {
    do {
        if (from == to) { /* The same set has changed the result before. */
            searcher->is_flaky = true;
            return;
        }
        for (size_t harmless = from; to - harmless > 1 && !is_over(searcher);) {
            size_t middle = harmless + (to - harmless) / 2;
            choose(searcher, from, middle);
            if (changes_result(searcher))
                to = middle;
            else
                harmless = middle;
        }
        searcher->found[--to] = true;
        choose(searcher, 0, 0);
    } while (!changes_result(searcher) && !is_over(searcher));
}

/* A test that undoes another's harm can make a culprit of one that the final set does not need. */
static bool drop_a_needless_culprit(Searcher *searcher, TrialResult changed) {
    for (size_t i = 0; i < searcher->search->count && !is_over(searcher); i++) {
        if (!searcher->found[i])
            continue;
        choose(searcher, 0, 0);
        searcher->chosen[i] = false;
        if (changes_result(searcher)) {
            searcher->found[i] = false;
            searcher->is_flaky = !memchr(searcher->found, true, searcher->search->count);
            expect(searcher, changed, TIMES_WITH_CULPRITS);
            return true;
        }
        expect(searcher, searcher->search->alone, TIMES_WITHOUT_ONE - 1);
    }
    return false;
}

static Finding find_culprits(Searcher *searcher, size_t from, size_t to) {
    TrialResult changed = searcher->search->alone == TRIAL_PASSED ? TRIAL_FAILED : TRIAL_PASSED;
    narrow(searcher, from, to);
    expect(searcher, changed, TIMES_WITH_CULPRITS);
    while (drop_a_needless_culprit(searcher, changed))
        continue;
    return changed == TRIAL_FAILED ? FINDING_POLLUTED : FINDING_NEEDS;
}

/* The result means nothing once the search is over. */
static Finding find(Searcher *searcher) {
    Search *search = searcher->search;
    search->alone = try_once(searcher);
    expect(searcher, search->alone, TIMES_ALONE / 2 - 1);
    choose(searcher, 0, search->earlier);
    bool differs = changes_result(searcher);
    TrialResult other = search->alone == TRIAL_PASSED ? TRIAL_FAILED : TRIAL_PASSED;
    searcher->is_flaky |= differs && !search->earlier;
    expect(searcher, differs ? other : search->alone, TIMES_IN_ORDER - 1);
    choose(searcher, 0, 0);
    if (differs && search->alone == TRIAL_PASSED && try_once(searcher) == TRIAL_FAILED) {
        /* No later trial can start clean, so the search cannot narrow the set. */
        expect(searcher, TRIAL_FAILED, TIMES_ALONE - 1);
        return FINDING_LASTING;
    }
    expect(searcher, search->alone, TIMES_ALONE / 2 - (differs && search->alone == TRIAL_PASSED));
    if (differs)
        return find_culprits(searcher, 0, search->earlier);
    /* What the test leans on may come later, and an earlier test may then spoil it. */
    if (search->alone == TRIAL_FAILED && search->earlier < search->count) {
        choose(searcher, 0, search->count);
        if (changes_result(searcher))
            return find_culprits(searcher, 0, search->count);
        choose(searcher, search->earlier, search->count);
        if (search->earlier && changes_result(searcher))
            return find_culprits(searcher, search->earlier, search->count);
    }
    choose(searcher, 0, 0);
    expect(searcher, search->alone, TIMES_ALONE / 2);
    return search->alone == TRIAL_PASSED ? FINDING_NEVER_FAILS : FINDING_ALWAYS_FAILS;
}

Finding search_run(Search *search) {
    Searcher searcher = {.search = search,
                         .chosen = xcalloc(search->count + 1, sizeof(bool)),
                         .found = xcalloc(search->count + 1, sizeof(bool))};
    Finding finding = find(&searcher);
    free(searcher.chosen);
    free(searcher.found);
    if (searcher.is_stopped)
        return FINDING_NONE;
    if (searcher.is_flaky)
        memset(search->culprits, 0, search->count * sizeof(bool));
    return searcher.is_flaky ? FINDING_FLAKY : finding;
}
