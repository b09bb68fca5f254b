/* A fingerprint while it is being taken, for the modules that add to it. */
#pragma once

#include "run/fingerprint/fingerprint.h"

typedef struct Fingerprinter {
    Arena *arena;
    const ReuseContext *now;
    VEC(const Scene *) scenes; /* the members of its chains, each once, then the scene itself */
    const Scope *hashes;
    ValueVec warnings;
    Fingerprint fingerprint;
} Fingerprinter;

Fingerprinter fingerprinter_begin(Arena *arena, const ReuseContext *now);
Fingerprint fingerprinter_end(Fingerprinter *fingerprinter);

/* Each adds a hash for the subject "KIND 'NAME'". */
void fingerprinter_add(Fingerprinter *fingerprinter, const char *kind, const char *name,
                       const char *hash);
void fingerprinter_add_value(Fingerprinter *fingerprinter, const char *kind, const char *name,
                             const Value *value);
void fingerprinter_warn(Fingerprinter *fingerprinter, const char *sentence);
