/* The limits that bound the time and memory of a load. */
#pragma once

enum {
    LIMIT_FILE_BYTES = 64 << 20,
    LIMIT_NODES = 10000000,
    LIMIT_SCENES = 1000000,
    LIMIT_VARIABLE_MIB = 16,
    LIMIT_INCLUDE_DEPTH = 64,
    LIMIT_CALL_DEPTH = 64,
    LIMIT_FOR_EACH_ITEMS = 100000,
    LIMIT_CHAIN_DEPTH = 64
};
