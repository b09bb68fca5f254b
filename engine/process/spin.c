#include "process/spin.h"

#include <sched.h>

#define LINGER_TIME ((Micros)400)
/* Where others want the processor, giving way costs a whole time slice, and sleeping is quicker. */
#define CROWDED (2 * MILLISECOND)
#define TIME_OFF (100 * MILLISECOND)

bool spin_poll(struct pollfd *wishes, size_t count) {
    static Micros resumes_at;
    Micros began = clock_monotonic();
    bool has_happened = false;
    Micros now = began;
    while (began >= resumes_at && !has_happened && now < began + LINGER_TIME) {
        sched_yield();
        has_happened = poll(wishes, count, 0) != 0;
        now = clock_monotonic();
    }
    if (now > began + CROWDED)
        resumes_at = now + TIME_OFF;
    return has_happened;
}
