/* usage: spawn_loop COUNT JOBS PROGRAM
 * The floor for any test runner: runs the program COUNT times, JOBS at once, and nothing else. */
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    if (argc != 4)
        return 2;
    long count = strtol(argv[1], NULL, 10), jobs = strtol(argv[2], NULL, 10);
    long started = 0, passed = 0;
    while (passed < count) {
        for (; started < count && started - passed < jobs; started++) {
            pid_t child;
            if (posix_spawn(&child, argv[3], NULL, NULL, argv + 3, environ) != 0)
                return 1;
        }
        int status;
        if (wait(&status) < 0 || status != 0)
            return 1;
        passed++;
    }
    printf("%ld passed\n", passed);
    return 0;
}
