/* Tells the listeners what happens. */
#pragma once

#include "base/record.h"
#include "step/output/secrets.h"

typedef struct Events {
    VEC(Listener) listeners;
    const Secrets *secrets;
} Events;

#define NOTIFY(events, event, ...)                                                                 \
    for (size_t listener_ = 0; listener_ < (events)->listeners.count; listener_++)                 \
        if ((events)->listeners.items[listener_].event)                                            \
    (events)->listeners.items[listener_].event((events)->listeners.items[listener_].context,       \
                                               __VA_ARGS__)

void events_idle(const Events *events);
/* Sends the listeners a notice, with secrets masked. */
void events_notice(const Events *events, bool is_warning, const char *format, ...)
    PRINTF_LIKE(3, 4);
