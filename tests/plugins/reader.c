/* Declares a file and looks a variable up. Its command stands for what others do meanwhile. */
#include <insdog/plugin.h>

#include <spawn.h>
#include <sys/wait.h>

static void read_then(void) {
    insdog->variable("looked_up");
    insdog->reads_file(insdog->text(insdog->option("path")));
    char *words[] = {(char[]){"sh"}, (char[]){"-c"},
                     (char *)insdog->text(insdog->option("command")), NULL};
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, words[0], NULL, NULL, words, (char *[]){NULL}) != 0 ||
        waitpid(child, &status, 0) != child || status != 0)
        insdog->fail("the command failed");
}

INSDOG_PLUGIN {
    insdog->add_act("read_then", read_then, 0, "Declares a file as read, then runs a command");
    insdog->add_option("path", INSDOG_REQUIRED | INSDOG_SCALAR, "the file");
    insdog->add_option("command", INSDOG_REQUIRED | INSDOG_SCALAR, "for sh");
}
