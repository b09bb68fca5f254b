/* Loads, quietly and once each, the scenario files that own stored state. */
#pragma once

#include "plugin/catalog.h"
#include "run/run.h"

typedef struct OwnerFiles {
    ScenarioFiles files; /* first, so that it leads back here */
    Catalog *catalog;
    Map by_path;
    Arena arena;
} OwnerFiles;

/* Borrows the catalog. */
OwnerFiles owner_files_make(Catalog *catalog);
void owner_files_free(OwnerFiles *files);
