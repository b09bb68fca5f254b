/* A document as a scenario: its name, its `execution` and the other keys of its top level. */
#pragma once

#include "scenario/load/document.h"

extern const KeyTable execution_keys;

/* Declares each of the file's documents as a scenario, once. */
void file_declare(Loader *loader, File *file, bool requested);
/* The scenario of that given name in that folder, or NULL. */
LoadingScenario *scenario_in_folder(const Loader *loader, const char *name, const char *folder);
/* Tells apart the scenarios declared so far that share a name. */
void scenarios_name_apart(Loader *loader);
void scenario_define(Loader *loader, LoadingScenario *loading);
