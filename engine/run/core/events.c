#include "run/core/events.h"

void events_idle(const Events *events) {
    for (size_t i = 0; i < events->listeners.count; i++)
        if (events->listeners.items[i].idle)
            events->listeners.items[i].idle(events->listeners.items[i].context);
}

void events_notice(const Events *events, bool is_warning, const char *format, ...) {
    Arena scratch = {0};
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    const char *masked = secrets_mask(events->secrets, &scratch, buffer_finish(&text, &scratch));
    NOTIFY(events, notice, is_warning, masked);
    arena_free(&scratch);
}
