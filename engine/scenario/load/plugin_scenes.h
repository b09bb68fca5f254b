/* A plugin's scenes are read as a file of their own, so that every key works. Nobody can open that
 * file, so messages name the plugin and the scene in place of its lines. */
#pragma once

#include "scenario/load/document.h"

/* The file of the plugin's scenes, or NULL if it has none. */
File *plugin_scenes_open(Loader *loader, const Plugin *plugin, const Source *named_in);
/* The scene whose keys hold that line of the file, or NULL. */
const Act *plugin_scene_at(const Plugin *plugin, uint32_t line);
/* Rewrites the pending messages that point into the scenes of the suite's plugins. */
void plugin_scenes_name_in_messages(const Suite *suite, Diagnostics *diagnostics);
/* Adds the faults in the keys of the scenes of `plugins[index]`, and returns whether there is none.
 * The scenes may use the acts of all `plugins`, and name scenes and files that a scenario would
 * supply. The messages point into `arena`. */
bool plugin_scenes_check(Arena *arena, const Plugin *const *plugins, size_t count, size_t index,
                         PluginFinder *finder, Diagnostics *diagnostics);
