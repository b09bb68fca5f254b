#include "step/value/fault.h"

bool fault_set(Fault *fault, Arena *arena, const Value *at, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    *fault = (Fault){.message = buffer_finish(&message, arena), .at = at};
    return false;
}
