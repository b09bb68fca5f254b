#include "usage/names.h"

#include "base/map.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

/* The slot that holds the hash, or the free one where it belongs. */
static uint64_t *find_slot(const NameSet *names, uint64_t hash) {
    size_t at = hash & (names->capacity - 1);
    while (names->slots[at] && names->slots[at] != hash)
        at = (at + 1) & (names->capacity - 1);
    return &names->slots[at];
}

static void grow(NameSet *names) {
    NameSet old = *names;
    names->capacity = old.capacity ? old.capacity * 2 : 16;
    names->slots = ARENA_ARRAY(names->arena, uint64_t, names->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i])
            *find_slot(names, old.slots[i]) = old.slots[i];
}

static bool add_hash(NameSet *names, uint64_t hash) {
    if (4 * names->count >= 3 * names->capacity)
        grow(names);
    uint64_t *slot = find_slot(names, hash);
    bool is_new = !*slot;
    *slot = hash;
    names->count += is_new;
    return is_new;
}

static uint64_t hash_of(const char *name, size_t length) {
    uint64_t hash = hash_bytes(name, length);
    return hash ? hash : 1;
}

bool names_add(NameSet *names, const char *name) {
    return add_hash(names, hash_of(name, strlen(name)));
}

void names_add_words(NameSet *names, const char *text, size_t length) {
    for (const char *at = text, *end = text + length; at < end;) {
        const char *start = at;
        while (at < end && (isalnum((unsigned char)*at) || *at == '_'))
            at++;
        if (at == start)
            at++;
        else if (!isdigit((unsigned char)*start))
            add_hash(names, hash_of(start, (size_t)(at - start)));
    }
}

void names_add_all(NameSet *names, const NameSet *others) {
    for (size_t i = 0; i < others->capacity; i++)
        if (others->slots[i])
            add_hash(names, others->slots[i]);
}

bool names_have(const NameSet *names, const char *name) {
    return names->count && *find_slot(names, hash_of(name, strlen(name)));
}

/* Each hash takes eight bytes, the lowest first. */
const Value *names_pack(Arena *arena, const NameSet *names) {
    Buffer bytes = {0};
    for (size_t i = 0; i < names->capacity; i++)
        for (int shift = 0; names->slots[i] && shift < 64; shift += 8)
            buffer_add_char(&bytes, (char)(names->slots[i] >> shift));
    const Value *packed = value_bytes(arena, buffer_text(&bytes), bytes.length);
    buffer_free(&bytes);
    return packed;
}

NameSet names_unpack(Arena *arena, const Value *packed) {
    NameSet names = {.arena = arena};
    for (size_t at = 0; packed && value_is_scalar(packed) && at + 8 <= packed->length; at += 8) {
        uint64_t hash = 0;
        for (size_t i = 8; i-- > 0;)
            hash = hash << 8 | (unsigned char)packed->text[at + i];
        if (hash)
            add_hash(&names, hash);
    }
    return names;
}

bool environment_name_is_volatile(const char *name) {
    static const char names[] =
        "_ PWD OLDPWD SHLVL RANDOM TERM COLORTERM COLUMNS LINES LS_COLORS PS1 PS2 PS4 WINDOWID "
        "GPG_TTY STY TMUX TMUX_PANE SSH_TTY SSH_CLIENT SSH_CONNECTION SSH_AUTH_SOCK SSH_AGENT_PID "
        "DBUS_SESSION_BUS_ADDRESS";
    return text_lists_word(names, name) || text_starts_with(name, "INSDOG_") ||
           text_starts_with(name, "TERM_") || text_starts_with(name, "XDG_SESSION_");
}
