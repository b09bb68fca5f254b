/* TCP ports on this machine. */
#pragma once

#include <stdbool.h>

/* Whether something accepts connections on 127.0.0.1 or ::1. Never waits for long. */
bool port_is_listening(int port);
