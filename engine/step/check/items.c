/* The matchers that test the items of a list, by a value, matchers or `expect` entries. */
#include "scenario/keys/operands.h"
#include "step/check/locate.h"
#include "step/check/matcher.h"
#include "step/check/mismatch.h"
#include "step/check/tests.h"

#include <stdlib.h>

static Target item_of(Arena *arena, const Target *list, size_t index) {
    return (Target){
        .path = arena_format(arena, list->is_query ? "(%s)[%zu]" : "%s[%zu]", list->path, index),
        .at = list->at,
        .value = list->value->items[index],
        .rules.is_typed = list->rules.is_typed};
}

/* Leaves a message in the trial's fault unless the expectation holds or the trial is quiet. */
static Verdict apply_explained(Trial *trial, const Target *target, const Value *expectation) {
    Verdict verdict = matcher_apply(trial, target, expectation);
    if (verdict == FAILS && !trial->is_quiet && !trial->fault->message)
        trial->fault->message = mismatch_explain(trial->arena, target, trial->fault);
    return verdict;
}

static Verdict apply_entry(Trial *trial, const Target *item, const Value *entries, size_t index) {
    const Value *path = value_key_at(entries, index);
    if (value_is_scalar(item->value)) {
        fault_set(trial->fault, trial->arena, path,
                  "%s is %s, so it has no '%s', and that is not a matcher", item->path,
                  value_describe(item->value), path->text);
        return UNDECIDED;
    }
    Target target;
    if (!locate_within(trial->arena, path, trial->scope, item, &target, trial->fault))
        return UNDECIDED;
    return apply_explained(trial, &target, value_at(entries, index));
}

/* Entries are judged in order up to the first that does not hold, so one can guard the next. */
static Verdict apply_to_item(Trial *trial, const Target *list, size_t index, const Value *written) {
    Target item = item_of(trial->arena, list, index);
    if (!is_item_entries(written) && !matcher_is_field(item.value, written))
        return apply_explained(trial, &item, written);
    Verdict verdict = HOLDS;
    for (size_t i = 0; verdict == HOLDS && i < written->length; i++)
        verdict = apply_entry(trial, &item, written, i);
    return verdict;
}

/* How many of the entries or matchers the item meets; for a plain value, fewer differences. */
static int64_t nearness(Trial *trial, const Target *list, size_t index, Expected expected) {
    const Value *written = expected.written;
    Target item = item_of(trial->arena, list, index);
    if (written->kind != VALUE_MAP)
        return -(int64_t)differences_count(item.rules, item.value, expected);
    bool has_entries = is_item_entries(written) || matcher_is_field(item.value, written);
    int64_t met = 0;
    for (size_t i = 0; i < written->length; i++) {
        const Value *one = value_collection(trial->arena, VALUE_MAP, written->items + 2 * i, 2);
        met += HOLDS == (has_entries ? apply_entry(trial, &item, written, i)
                                     : matcher_apply(trial, &item, one));
    }
    return met;
}

typedef struct Finding {
    Verdict verdict;
    bool lacks_value; /* a missing value is why it cannot be judged */
    int64_t nearness; /* of an item that fails, if it was asked for */
} Finding;

/* Keeps no message and no memory, since a list may have millions of items. */
static Finding try_item(const Trial *trial, const Target *list, size_t index, Expected expected,
                        bool measures) {
    Arena scratch = {0};
    Fault fault = {0};
    Trial quiet = *trial;
    quiet.arena = &scratch;
    quiet.fault = &fault;
    quiet.is_quiet = true;
    Finding finding = {.verdict = apply_to_item(&quiet, list, index, expected.written)};
    finding.lacks_value = fault.lacks_value;
    if (measures && finding.verdict == FAILS)
        finding.nearness = nearness(&quiet, list, index, expected);
    arena_free(&scratch);
    return finding;
}

/* The item to report of those that cannot be judged. `expect_failure` and `skip_if` accept a
 * missing value, so an item that lacks one must not hide an item that is in doubt for another
 * reason. */
typedef struct Unjudged {
    bool is_found, lacks_value;
    size_t index;
} Unjudged;

static void note_unjudged(Unjudged *unjudged, Finding finding, size_t index) {
    if (finding.verdict == UNDECIDED &&
        (!unjudged->is_found || (unjudged->lacks_value && !finding.lacks_value)))
        *unjudged = (Unjudged){true, finding.lacks_value, index};
}

static void explain_no_item(Trial *trial, const Target *list, Expected expected) {
    size_t count = list->value->length;
    size_t nearest = count;
    int64_t best = INT64_MIN;
    bool is_tie = true;
    for (size_t i = 0; i < count; i++) {
        Finding finding = try_item(trial, list, i, expected, true);
        if (finding.verdict != FAILS)
            continue;
        is_tie &= nearest == count || finding.nearness == best;
        if (finding.nearness > best) {
            best = finding.nearness;
            nearest = i;
        }
    }
    if (nearest == count)
        return;
    apply_to_item(trial, list, nearest, expected.written);
    trial->fault->message =
        arena_format(trial->arena, "%s: no item of %zu fits; the %s is %s", list->path, count,
                     is_tie ? "first" : "nearest", trial->fault->message);
}

Verdict test_any_item(Trial *trial, const Target *target, Expected expected) {
    if (target->value->kind != VALUE_LIST)
        return needs_value(trial, target, "a list");
    size_t count = target->value->length;
    Unjudged unjudged = {0};
    for (size_t i = 0; i < count; i++) {
        Finding finding = try_item(trial, target, i, expected, false);
        note_unjudged(&unjudged, finding, i);
        if (finding.verdict != HOLDS)
            continue;
        if (trial->negations % 2) {
            trial->fault->actual = target->value->items[i];
            trial->fault->message = arena_format(trial->arena, "%s fits, but no item should",
                                                 item_of(trial->arena, target, i).path);
        }
        return HOLDS;
    }
    if (trial->negations % 2 == 0 && !trial->is_quiet)
        explain_no_item(trial, target, expected);
    if (!unjudged.is_found)
        return FAILS;
    const char *nearest = trial->fault->message;
    apply_to_item(trial, target, unjudged.index, expected.written);
    if (nearest)
        trial->fault->message = arena_format(trial->arena, "%s; and an item cannot be judged: %s",
                                             nearest, trial->fault->message);
    return UNDECIDED;
}

/* With no items nothing is checked, so neither this nor its negation may pass. */
Verdict test_every_item(Trial *trial, const Target *target, Expected expected) {
    if (target->value->kind != VALUE_LIST)
        return needs_value(trial, target, "a list");
    size_t count = target->value->length;
    if (!count)
        return needs_kind(trial, target, "at least one item, and the list is empty");
    size_t failing = count;
    Unjudged unjudged = {0};
    for (size_t i = 0; i < count && (!unjudged.is_found || unjudged.lacks_value); i++) {
        Finding finding = try_item(trial, target, i, expected, false);
        note_unjudged(&unjudged, finding, i);
        if (finding.verdict == FAILS && failing == count)
            failing = i;
    }
    if (unjudged.is_found)
        return apply_to_item(trial, target, unjudged.index, expected.written);
    return failing == count ? HOLDS : apply_to_item(trial, target, failing, expected.written);
}

enum { MOST_STEPS = 60 * 1000 * 1000 };

/* Equality is not transitive: text from a variable equals both 1 and "1". So taking the first equal
 * item is not enough, and this is a bipartite matching. Wanted items are counted from 1, so that 0
 * means none. */
typedef struct Pairing {
    const Target *target;
    Expected expected;
    size_t steps;
    size_t *owner;      /* for each actual item, the wanted one that has it */
    size_t *owned;      /* for each wanted item, the actual one that it has */
    size_t *claimant;   /* for each actual item, the wanted one from which a search reached it */
    size_t *reached_by; /* for each actual item, the latest search that reached it */
    size_t *queue;
} Pairing;

static bool fits(const Pairing *pairing, size_t wanted, size_t item) {
    return equality_holds(pairing->target->rules, pairing->target->value->items[item],
                          expected_part(pairing->expected, wanted - 1));
}

/* Starts at the item's own position, so that a list in the given order takes one step an item. */
static bool take_free_item(Pairing *pairing, size_t wanted) {
    size_t count = pairing->target->value->length;
    for (size_t i = 0; i < count; i++, pairing->steps++) {
        size_t item = (wanted - 1 + i) % count;
        if (!pairing->owner[item] && fits(pairing, wanted, item)) {
            pairing->owner[item] = wanted;
            pairing->owned[wanted] = item;
            return true;
        }
    }
    return false;
}

/* Gives each claimant along the search's way the item that it reached, ending with `wanted`. */
static void hand_over(Pairing *pairing, size_t wanted, size_t item) {
    for (size_t claimant = 0; claimant != wanted;) {
        claimant = pairing->claimant[item];
        size_t released = pairing->owned[claimant];
        pairing->owner[item] = claimant;
        pairing->owned[claimant] = item;
        item = released;
    }
}

/* Searches breadth first for owners that can move on to other items. */
static bool make_room(Pairing *pairing, size_t wanted) {
    size_t queued = 0;
    pairing->queue[queued++] = wanted;
    for (size_t next = 0; next < queued && pairing->steps <= MOST_STEPS; next++) {
        for (size_t item = 0; item < pairing->target->value->length; item++, pairing->steps++) {
            if (pairing->reached_by[item] == wanted || !fits(pairing, pairing->queue[next], item))
                continue;
            pairing->reached_by[item] = wanted;
            pairing->claimant[item] = pairing->queue[next];
            if (!pairing->owner[item]) {
                hand_over(pairing, wanted, item);
                return true;
            }
            pairing->queue[queued++] = pairing->owner[item];
        }
    }
    return false;
}

static Verdict pair_all(Trial *trial, Pairing *pairing) {
    const Target *target = pairing->target;
    const Value *actual = target->value;
    const Value *list = pairing->expected.value;
    size_t wanted = 1;
    while (wanted <= list->length && pairing->steps <= MOST_STEPS &&
           (take_free_item(pairing, wanted) || make_room(pairing, wanted)))
        wanted++;
    if (wanted <= list->length && pairing->steps > MOST_STEPS)
        return actual->length == list->length
                   ? undecided(trial, target, "'in_any_order' passed its work limit")
                   : FAILS;
    if (wanted <= list->length)
        return fails_because(
            trial, target,
            arena_format(trial->arena, "no item is left for %s, at [%zu] of 'in_any_order'",
                         mismatch_quote(trial->arena, list->items[wanted - 1]), wanted - 1));
    for (size_t item = 0; item < actual->length; item++)
        if (!pairing->owner[item])
            return fails_because(trial, target,
                                 arena_format(trial->arena, "%s, at [%zu], is an item too many",
                                              mismatch_quote(trial->arena, actual->items[item]),
                                              item));
    return HOLDS;
}

Verdict test_in_any_order(Trial *trial, const Target *target, Expected expected) {
    if (expected.value->kind != VALUE_LIST)
        return needs_kind(trial, target, "a list");
    if (target->value->kind != VALUE_LIST)
        return needs_value(trial, target, "a list");
    size_t room = (size_t)target->value->length + expected.value->length + 1;
    size_t *cells = xcalloc(5 * room, sizeof *cells);
    Pairing pairing = {.target = target,
                       .expected = expected,
                       .owner = cells,
                       .owned = cells + room,
                       .claimant = cells + 2 * room,
                       .reached_by = cells + 3 * room,
                       .queue = cells + 4 * room};
    Verdict verdict = pair_all(trial, &pairing);
    free(cells);
    return verdict;
}
