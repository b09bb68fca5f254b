/* A plugin to copy; docs/reference/plugins.md goes through it. It adds the step `wait_for_file:
 * out.log`. */
#include <insdog/plugin.h>

#include <poll.h>
#include <sys/stat.h>

static void wait_for_file(void) {
    const char *path = insdog->text(insdog->option("path"));
    int64_t wanted = insdog->integer(insdog->option("min_size"), 0);
    struct stat file;
    while (stat(path, &file) != 0 || file.st_size < wanted) {
        if (!insdog->time_left()) {
            insdog->log("'%s' is still missing or too small", path);
            return;
        }
        poll(NULL, 0, 10);
    }
    if (S_ISDIR(file.st_mode))
        insdog->fail("'%s' is a folder", path);
    insdog->set_result("size", insdog->make_integer(file.st_size));
}

INSDOG_PLUGIN {
    insdog->add_act("wait_for_file", wait_for_file, 0, "Waits until a file is there");
    insdog->add_option("path", INSDOG_REQUIRED | INSDOG_SHORTHAND | INSDOG_SCALAR, "the file");
    insdog->add_option("min_size", 0, "also waits for this many bytes");
    insdog->add_result("size", "in bytes");
    insdog->add_example("wait_for_file: {path: out.log, min_size: 1}");
}
