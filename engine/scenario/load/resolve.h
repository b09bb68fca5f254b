/* Turns names of scenes and scenarios into Refs, loading other scenarios as they are named. */
#pragma once

#include "scenario/load/loader.h"

extern const KeyTable order_keys;

typedef enum {
    NAMES_LOCAL_SCENES,
    NAMES_ANY_SCENES, /* other/scene too */
    NAMES_SCENARIOS,
    NAMES_SCENARIOS_OR_THEIR_SCENES
} NameKind;

/* Reads a list of names. Unknown ones are reported and left out. */
RefList refs_read(const Context *context, Entry entry, NameKind kind);
/* The same for one local name that is never split. */
RefList refs_read_item(const Context *context, Entry entry);
/* NULL if absent. */
const Order *order_read(const Context *context, Entry entry, NameKind kind);
