/* A stateful plugin. Its count is lost if two workers share the work, or two steps overlap. */
#include <insdog/plugin.h>

#include <poll.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_open;
static int64_t count;

static void open_counter(void) {
    is_open = true;
}

static void close_counter(void) {
    insdog->log(is_open ? "closing at %d" : "nothing to close at %d", (int)count);
    is_open = false;
}

static void add_one(void) {
    int64_t before = count;
    if (!is_open)
        insdog->fail("the counter is not open");
    if (insdog->boolean(insdog->option("exit"), false))
        _exit(1);
    /* A folder of that name shows other scenes that this step has its turn. */
    const char *mark = insdog->text(insdog->variable("mark"));
    if (mark)
        mkdir(mark, 0700);
    poll(NULL, 0, (int)insdog->milliseconds(insdog->option("taking"), 0));
    count = before + 1;
    insdog->set_result("count", insdog->make_integer(count));
}

INSDOG_PLUGIN {
    insdog->keep_state();
    insdog->add_scene("counter", open_counter, 0, "closed_by: close_counter");
    insdog->add_scene("close_counter", close_counter, 0, NULL);
    insdog->add_act("count", add_one, 0, "Adds one");
    insdog->add_option("taking", INSDOG_SHORTHAND | INSDOG_DURATION, "how long");
    insdog->add_option("exit", 0, "true ends the worker");
    insdog->add_result("count", "so far");
}
