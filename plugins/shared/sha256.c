#include "sha256.h"

#include <string.h>

/* FIPS 180-4. The constants are the fractions of the roots of the first primes. */
static const uint32_t square_roots[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                         0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
static const uint32_t cube_roots[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

static uint32_t rotate(uint32_t word, int bits) {
    return word >> bits | word << (32 - bits);
}

static void compress(uint32_t *state, const unsigned char *block) {
    uint32_t words[64];
    for (size_t i = 0; i < 16; i++, block += 4)
        words[i] = (uint32_t)block[0] << 24 | (uint32_t)block[1] << 16 | (uint32_t)block[2] << 8 |
                   block[3];
    for (size_t i = 16; i < 64; i++) {
        uint32_t far = words[i - 15];
        uint32_t near = words[i - 2];
        words[i] = words[i - 16] + (rotate(far, 7) ^ rotate(far, 18) ^ far >> 3) + words[i - 7] +
                   (rotate(near, 17) ^ rotate(near, 19) ^ near >> 10);
    }
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (size_t i = 0; i < 64; i++) {
        uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) +
                         cube_roots[i] + words[i];
        uint32_t second =
            (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first;
        d = c, c = b, b = a, a = first + second;
    }
    const uint32_t mixed[] = {a, b, c, d, e, f, g, h};
    for (size_t i = 0; i < 8; i++)
        state[i] += mixed[i];
}

void sha256_begin(Sha256 *hash) {
    hash->length = 0;
    memcpy(hash->state, square_roots, sizeof hash->state);
}

void sha256_add(Sha256 *hash, const void *data, size_t length) {
    for (const unsigned char *at = data; length;) {
        size_t held = hash->length % sizeof hash->block;
        size_t taken = length < sizeof hash->block - held ? length : sizeof hash->block - held;
        memcpy(hash->block + held, at, taken);
        if (held + taken == sizeof hash->block)
            compress(hash->state, hash->block);
        hash->length += taken;
        at += taken;
        length -= taken;
    }
}

void sha256_end_bytes(Sha256 *hash, unsigned char *bytes) {
    static const unsigned char padding[sizeof hash->block] = {0x80};
    unsigned char bits[8];
    for (size_t i = 0; i < sizeof bits; i++)
        bits[i] = (unsigned char)(hash->length * 8 >> (56 - 8 * i));
    sha256_add(hash, padding, sizeof padding - (hash->length + sizeof bits) % sizeof padding);
    sha256_add(hash, bits, sizeof bits);
    for (size_t i = 0; i < sizeof hash->state; i++)
        bytes[i] = (unsigned char)(hash->state[i / 4] >> (24 - 8 * (i % 4)));
}

Digest sha256_spell(const unsigned char *bytes) {
    static const char digits[] = "0123456789abcdef";
    Digest digest = {0};
    for (size_t i = 0; i < sizeof digest.hex / 2; i++) {
        digest.hex[2 * i] = digits[bytes[i] >> 4];
        digest.hex[2 * i + 1] = digits[bytes[i] & 15];
    }
    return digest;
}

Digest sha256_end(Sha256 *hash) {
    unsigned char bytes[sizeof hash->state];
    sha256_end_bytes(hash, bytes);
    return sha256_spell(bytes);
}

Digest sha256_of(const void *data, size_t length) {
    Sha256 hash;
    sha256_begin(&hash);
    sha256_add(&hash, data, length);
    return sha256_end(&hash);
}
