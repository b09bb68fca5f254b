/* TCP ports on this machine. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whether something accepts connections on 127.0.0.1 or ::1. Never waits for long. */
bool port_is_listening(int port);

/* All zeroes is empty. */
typedef struct PortSet {
    bool has[UINT16_MAX + 1];
} PortSet;

/* A port that is free on 127.0.0.1 right now and is not in `given`, to which it is added. 0, with
 * errno, if there is none. */
int port_find_free(PortSet *given);
