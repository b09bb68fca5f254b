/* Any text as a duration. */
#include "base/clock.h"
#include "fuzz.h"

#include <inttypes.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Micros duration = -1;
    if (duration_parse(arena_text(&arena, (const char *)data, size), &duration)) {
        INVARIANT(duration >= 0);
        Micros exact = -1;
        const char *spelt =
            arena_format(&arena, "%" PRId64 "s %" PRId64 ".%03" PRId64 "ms", duration / SECOND,
                         duration % SECOND / MILLISECOND, duration % MILLISECOND);
        INVARIANT(duration_parse(spelt, &exact) && exact == duration);
        /* What is shown to people can be typed back, and is off by its rounding at most. */
        Micros shown = -1;
        INVARIANT(duration_parse(duration_text(duration).text, &shown));
        INVARIANT(llabs(shown - duration) <= duration / 20 + MILLISECOND);
    } else {
        INVARIANT(duration == -1);
    }
    arena_free(&arena);
    return 0;
}
