/* Short forms for reading and making values. */
#ifndef BROWSER_VALUES_H
#define BROWSER_VALUES_H

#include <insdog/plugin.h>
#include <stdbool.h>
#include <string.h>

static inline bool same_text(const char *one, const char *other) {
    return one && other && strcmp(one, other) == 0;
}

/* NULL if the entry is absent or null. */
static inline const insdog_value *value_at(const insdog_value *map, const char *key) {
    const insdog_value *value = insdog->get(map, key);
    return insdog->kind(value) == INSDOG_NULL ? NULL : value;
}

static inline const char *text_at(const insdog_value *map, const char *key) {
    return insdog->text(value_at(map, key));
}

static inline void put_text(insdog_value *map, const char *key, const char *text) {
    insdog->put(map, key, insdog->make_text(text));
}

static inline insdog_value *map_of(const char *key, const insdog_value *value) {
    insdog_value *map = insdog->make_map();
    insdog->put(map, key, value);
    return map;
}

static inline insdog_value *map_of_text(const char *key, const char *text) {
    return map_of(key, insdog->make_text(text));
}

static inline insdog_value *list_of(const insdog_value *item) {
    insdog_value *list = insdog->make_list();
    insdog->append(list, item);
    return list;
}

#endif
