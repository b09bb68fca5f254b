/* Finds the scenario files in a folder. */
#pragma once

#include "scenario/load/loader.h"

/* Requests the scenario files in a folder, and with `recursive` below it. */
void folder_request(Loader *loader, const char *folder, bool recursive);
