/* A persistent treap. Priorities are hashes of the names, so equal sets of names have equal
 * shapes, and a union can stop wherever two scopes share a subtree. */
#include "step/variables/scope.h"

#include "base/map.h"

#include <string.h>

enum { HISTORY_LIMIT = 64 };

typedef struct Binding {
    const char *name;
    const Value *value;
    uint64_t priority;
    size_t generation;              /* greater than that of all it has overridden */
    const struct Binding *origin;   /* the assignment that gave the value */
    const struct Binding *overrode; /* NULL if none */
    const struct Binding *before;   /* this binding as it was before an overlay; else NULL */
} Binding;

struct Scope {
    const Binding *binding;
    const Scope *left;
    const Scope *right;
};

/* The names strictly between two others. NULL is no bound. */
typedef struct Range {
    const char *low;
    const char *high;
} Range;

/* Settles a name that two scopes bind differently. */
typedef const Binding *Chooser(Arena *arena, const Binding *first, const Binding *second);

static const Binding *find(const Scope *scope, const char *name) {
    while (scope) {
        int order = strcmp(name, scope->binding->name);
        if (order == 0)
            return scope->binding;
        scope = order < 0 ? scope->left : scope->right;
    }
    return NULL;
}

const Value *scope_get(const Scope *scope, const char *name) {
    const Binding *binding = find(scope, name);
    return binding ? binding->value : NULL;
}

static bool is_same_node(const Scope *node, Scope wanted) {
    return node->binding == wanted.binding && node->left == wanted.left &&
           node->right == wanted.right;
}

static const Scope *share_or_make(Arena *arena, const Scope *node, Scope wanted) {
    return is_same_node(node, wanted) ? node : arena_copy(arena, &wanted, sizeof wanted);
}

static const Scope *highest_within(const Scope *scope, Range range) {
    while (scope) {
        if (range.low && strcmp(scope->binding->name, range.low) <= 0)
            scope = scope->right;
        else if (range.high && strcmp(scope->binding->name, range.high) >= 0)
            scope = scope->left;
        else
            break;
    }
    return scope;
}

static const Scope *keep_within(Arena *arena, const Scope *scope, Range range) {
    scope = highest_within(scope, range);
    if (!scope || (!range.low && !range.high))
        return scope;
    Scope kept = {scope->binding, keep_within(arena, scope->left, (Range){range.low, NULL}),
                  keep_within(arena, scope->right, (Range){NULL, range.high})};
    return share_or_make(arena, scope, kept);
}

/* Positive if `first` belongs above `second`; 0 only for one name. */
static int compare_rank(const Binding *first, const Binding *second) {
    if (first->priority != second->priority)
        return first->priority > second->priority ? 1 : -1;
    return strcmp(first->name, second->name);
}

/* Narrows by a range instead of splitting, so that only nodes of the result are allocated. */
static const Scope *unite(Arena *arena, const Scope *first, const Scope *second, Range range,
                          Chooser *choose) {
    first = highest_within(first, range);
    second = highest_within(second, range);
    if (!first || !second || first == second)
        return keep_within(arena, first ? first : second, range);
    int rank = compare_rank(first->binding, second->binding);
    Scope root = {.binding = rank > 0 ? first->binding : second->binding};
    if (rank == 0 && first->binding != second->binding)
        root.binding = choose(arena, first->binding, second->binding);
    const char *name = root.binding->name;
    root.left = unite(arena, rank >= 0 ? first->left : first, rank <= 0 ? second->left : second,
                      (Range){range.low, name}, choose);
    root.right = unite(arena, rank >= 0 ? first->right : first, rank <= 0 ? second->right : second,
                       (Range){name, range.high}, choose);
    return is_same_node(second, root) ? second : share_or_make(arena, first, root);
}

/* A history too long to search is taken to hold `old`. */
static bool has_overridden(const Binding *binding, const Binding *old) {
    const Binding *pending[HISTORY_LIMIT + 2] = {binding};
    size_t count = 1;
    for (size_t links = 0; count && links < HISTORY_LIMIT; links++) {
        const Binding *next = pending[--count];
        if (next->origin == old->origin)
            return true;
        if (next->generation <= old->origin->generation)
            continue;
        if (next->before)
            pending[count++] = next->before;
        if (next->overrode)
            pending[count++] = next->overrode;
    }
    return count > 0;
}

static const Binding *choose_over(Arena *arena, const Binding *under, const Binding *over) {
    if (over->generation >= under->generation && has_overridden(over, under))
        return over;
    Binding *binding = arena_copy(arena, over, sizeof *over);
    binding->generation =
        1 + (under->generation > over->generation ? under->generation : over->generation);
    binding->overrode = under;
    binding->before = over;
    return binding;
}

static const Binding *choose_newer(Arena *arena, const Binding *earlier, const Binding *later) {
    (void)arena;
    if (later->generation > earlier->generation && has_overridden(later, earlier))
        return later;
    return has_overridden(earlier, later) ? earlier : later;
}

static const Binding *choose_second(Arena *arena, const Binding *first, const Binding *second) {
    (void)arena;
    (void)first;
    return second;
}

const Scope *scope_set(Arena *arena, const Scope *scope, const char *name, const Value *value) {
    const Binding *old = find(scope, name);
    Binding *binding = ARENA_NEW(arena, Binding);
    *binding = (Binding){.name = name,
                         .value = value,
                         .priority = hash_bytes(name, strlen(name)),
                         .generation = old ? old->generation + 1 : 0,
                         .origin = binding,
                         .overrode = old};
    Scope *single = ARENA_NEW(arena, Scope);
    single->binding = binding;
    return unite(arena, scope, single, (Range){0}, choose_second);
}

const Scope *scope_set_all(Arena *arena, const Scope *scope, const Value *map) {
    for (size_t i = 0; map && map->kind == VALUE_MAP && i < map->length; i++)
        scope = scope_set(arena, scope, value_key_at(map, i)->text, value_at(map, i));
    return scope;
}

const Scope *scope_overlay(Arena *arena, const Scope *under, const Scope *over) {
    return unite(arena, under, over, (Range){0}, choose_over);
}

const Scope *scope_merge(Arena *arena, const Scope *earlier, const Scope *later) {
    return unite(arena, earlier, later, (Range){0}, choose_newer);
}

void scope_visit(const Scope *scope, ScopeVisitor *visit, void *context) {
    for (; scope; scope = scope->right) {
        scope_visit(scope->left, visit, context);
        visit(context, scope->binding->name, scope->binding->value);
    }
}

typedef struct Gathering {
    Arena *arena;
    ValueVec entries;
} Gathering;

static void gather(void *context, const char *name, const Value *value) {
    Gathering *gathering = context;
    value_put(gathering->arena, &gathering->entries, name, value);
}

const Value *scope_to_map(Arena *arena, const Scope *scope) {
    Gathering gathering = {.arena = arena};
    scope_visit(scope, gather, &gathering);
    return value_finish(arena, VALUE_MAP, &gathering.entries);
}
