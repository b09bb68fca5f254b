/* The name under which engine/run includes usage/learning.h. */
#pragma once

#include "usage/learning.h"
