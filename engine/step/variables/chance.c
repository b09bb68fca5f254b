#include "step/variables/chance.h"

#include "base/sha256.h"
#include "base/uses.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Hashes a seed of the process with the key and a count. */
static uint64_t draw_bits(Chance *chance) {
    static unsigned char seed[32];
    static bool is_seeded;
    static uint64_t fresh_draws;
    if (!is_seeded && getentropy(seed, sizeof seed) != 0) {
        perror("insdog: cannot get random bytes");
        abort();
    }
    is_seeded = true;
    uint64_t count = chance->key ? chance->draws++ : fresh_draws++;
    Sha256 hash;
    sha256_begin(&hash);
    sha256_add(&hash, seed, sizeof seed);
    sha256_add(&hash, &count, sizeof count);
    if (chance->key)
        sha256_add(&hash, chance->key, strlen(chance->key) + 1);
    uint64_t words[4];
    sha256_end_bytes(&hash, (unsigned char *)words);
    return words[0];
}

uint64_t chance_draw(Chance *chance, uint64_t most) {
    uses_note_name(CHANCE_NAME);
    uint64_t bits = draw_bits(chance);
    if (most == UINT64_MAX)
        return bits;
    /* The lowest draws would make small results likelier. */
    while (bits < (UINT64_MAX - most) % (most + 1))
        bits = draw_bits(chance);
    return bits % (most + 1);
}

Micros chance_time(const Chance *chance) {
    static Micros first_asked;
    uses_note_name(CHANCE_NAME);
    if (!chance->key)
        return clock_wall();
    if (!first_asked)
        first_asked = clock_wall();
    return first_asked;
}
