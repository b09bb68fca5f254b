/* The plugins that files name, the scenes that these bring, and the acts that a scenario has. */
#pragma once

#include "scenario/keys/keys.h"
#include "scenario/load/loader.h"

/* Loads the plugins that the document names, and includes their scenes. */
void document_load_plugins(Loader *loader, Document *document, NameList names);
/* Sets the scenario's acts, and reports clashes. */
void scenario_gather_acts(Loader *loader, LoadingScenario *loading);
bool scenario_has_act(const LoadingScenario *loading, const char *name);

/* Takes the key of a step that is a plugin's act. */
typedef struct ActKeys {
    OtherKeys others;
    const Context *context;
    Entry entry;
    const Act *act; /* NULL beside an entry: its plugin failed to load, as was reported */
} ActKeys;

ActKeys act_keys_make(const Context *context);
