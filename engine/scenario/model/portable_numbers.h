/* The numbers that a packed scene holds. */
#pragma once

#include "scenario/model/model.h"

/* Stores hold these numbers, so none may ever change. A new kind of act takes the next number, and
 * becomes LAST_ACT_KIND. Values are stored with their kind and style, by base/codec.c. */
enum { LAST_ACT_KIND = ACT_DEFER };
_Static_assert(ACT_RUN == 0 && ACT_START == 1 && ACT_PLUGIN == 2 && ACT_CALL == 3 && ACT_DEFER == 4,
               "stored as a step's kind");
_Static_assert(VALUE_NULL == 0 && VALUE_BOOL == 1 && VALUE_NUMBER == 2 && VALUE_TEXT == 3 &&
                   VALUE_LIST == 4 && VALUE_MAP == 5,
               "stored as a value's kind");
_Static_assert(VALUE_QUOTED == 0 && VALUE_PLAIN == 1 && VALUE_BLOCK == 2,
               "stored as a value's style");
_Static_assert(INSDOG_ANY_KEYS == 16 && INSDOG_VERBATIM == 32 && INSDOG_OPENS == 64 &&
                   INSDOG_EXPECTATIONS == 1024 && INSDOG_DEFERS == 32768,
               "stored as an act's flags");
