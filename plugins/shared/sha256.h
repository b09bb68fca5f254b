/* SHA-256. The engine compiles this module too, so it may use nothing but the C library. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Sha256 {
    uint32_t state[8];
    uint64_t length;
    unsigned char block[64];
} Sha256;

typedef struct Digest {
    char hex[65];
} Digest;

void sha256_begin(Sha256 *hash);
void sha256_add(Sha256 *hash, const void *data, size_t length);
Digest sha256_end(Sha256 *hash);
/* The same in two steps, for a hash that is stored as its 32 bytes. */
void sha256_end_bytes(Sha256 *hash, unsigned char *bytes);
Digest sha256_spell(const unsigned char *bytes);
Digest sha256_of(const void *data, size_t length);
