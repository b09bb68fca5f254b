/* SHA-256 lies with the plugins, because the act `file` needs it too. */
#pragma once

#include "plugins/shared/sha256.h"
