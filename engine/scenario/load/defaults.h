/* The key `defaults`. Steps get their defaults as they are read. */
#pragma once

#include "scenario/load/plugins.h"

/* What `run` and `start` can have defaults for. */
extern const KeyTable command_default_keys;

/* Reads the defaults of the scenario's files, once for each. Its acts must be gathered. */
void defaults_read(Loader *loader, LoadingScenario *loading);
/* Puts the defaults of a `run` or `start` step into its definition. */
void defaults_fill_command(const Context *context, Step *step);
/* Reads the options of a plugin's step, with their defaults, into its argument. */
void defaults_fill_options(const ActKeys *act, Step *step);
/* Adds what defaults made of the scene's steps to its definition, which reuse compares. A scene
 * that took no default keeps the definition as written. */
void defaults_note_in_definition(Arena *arena, Scene *scene);
