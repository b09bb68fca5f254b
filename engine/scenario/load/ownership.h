/* Warnings about included scenes whose owner is probably not the one that the author meant. See
 * model/identity.h. */
#pragma once

#include "scenario/load/loader.h"

/* Call it once every scenario has its shared scenes marked. */
void ownership_check(const Loader *loader);
