#include "base/clock.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static Micros read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec / 1000;
}

Micros clock_monotonic(void) {
    return read_clock(CLOCK_MONOTONIC);
}

Micros clock_wall(void) {
    return read_clock(CLOCK_REALTIME);
}

/* Digits with an optional fraction. Unlike strtod it takes no sign, exponent, `inf` or hex. */
static bool read_amount(const char **text, double *amount) {
    const char *at = *text;
    size_t digits = 0;
    *amount = 0;
    for (; *at >= '0' && *at <= '9'; at++, digits++)
        *amount = *amount * 10 + (*at - '0');
    if (*at == '.') {
        double weight = 1;
        for (at++; *at >= '0' && *at <= '9'; at++, digits++) {
            weight /= 10;
            *amount += (*at - '0') * weight;
        }
    }
    *text = at + strspn(at, " ");
    return digits > 0;
}

static Micros read_unit(const char **text) {
    static const struct {
        const char *name;
        Micros length;
    } units[] = {{"ms", MILLISECOND}, {"s", SECOND}, {"m", MINUTE}, {"h", HOUR}, {"d", DAY}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        size_t length = strlen(units[i].name);
        if (strncmp(*text, units[i].name, length) == 0) {
            *text += length + strspn(*text + length, " ");
            return units[i].length;
        }
    }
    return 0;
}

bool duration_parse(const char *text, Micros *duration) {
    double total = 0;
    const char *at = text;
    do {
        bool is_first = at == text;
        double amount = 0;
        if (!read_amount(&at, &amount))
            return false;
        Micros unit = is_first && !*at ? SECOND : read_unit(&at);
        total += amount * (double)unit;
        if (!unit || total > (double)LONGEST_DURATION)
            return false;
    } while (*at);
    *duration = (Micros)(total * 2 + 1) / 2;
    return true;
}

DurationText duration_text(Micros duration) {
    DurationText out;
    long long tenths = (duration + 50 * MILLISECOND) / (100 * MILLISECOND);
    long long seconds = (duration + SECOND / 2) / SECOND;
    long long millis = (duration + MILLISECOND / 2) / MILLISECOND;
    size_t size = sizeof out.text;
    if (millis < 1000)
        (void)snprintf(out.text, size, "%lldms", millis);
    else if (tenths < 600 && tenths % 10)
        (void)snprintf(out.text, size, "%lld.%llds", tenths / 10, tenths % 10);
    else if (seconds < 60)
        (void)snprintf(out.text, size, "%llds", seconds);
    else if (seconds < 3600)
        (void)snprintf(out.text, size, "%lldm%02llds", seconds / 60, seconds % 60);
    else if (seconds < 2 * DAY / SECOND)
        (void)snprintf(out.text, size, "%lldh%02lldm", seconds / 3600, seconds / 60 % 60);
    else
        (void)snprintf(out.text, size, "%lldd%02lldh", seconds / 86400, seconds / 3600 % 24);
    return out;
}
