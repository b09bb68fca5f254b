#include "step/check/any_order.h"

#include "step/check/mismatch.h"

#include <stdlib.h>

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
