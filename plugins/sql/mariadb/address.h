/* The parts of mysql://USER:PASSWORD@HOST:PORT/NAME?OPTION=VALUE. */
#pragma once

#include <stdbool.h>

/* A part that is absent is NULL. */
typedef struct Address {
    const char *user, *password, *host, *database, *socket, *ssl_ca;
    unsigned port;
    bool allows_local_files;
} Address;

/* Fails the step, and masks what may be a password, if the URL is malformed. */
bool address_read(Address *address, const char *url);
