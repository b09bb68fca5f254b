/* Any bytes as scenario files, through the loader and the planner. */
#include "suites.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    suite_exercise((Input){(const char *)data, size});
    return 0;
}
