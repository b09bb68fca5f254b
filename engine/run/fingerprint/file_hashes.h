/* The files in a fingerprint: plugins, listed inputs, and the programs that steps run. */
#pragma once

#include "run/fingerprint/fingerprinter.h"

void file_hashes_add(Fingerprinter *fingerprinter);
/* Replaces the hashes of the programs that the scene has just built. */
void file_hashes_add_built(Fingerprinter *fingerprinter, const Fingerprint *before,
                           const Scope *exports);
/* The present hash for the subject of a program; NULL if it is gone, and for any other subject. */
const Value *file_hashes_of_program(Arena *arena, const ReuseContext *now, const char *subject);
