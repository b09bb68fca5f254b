/* Stands in for libFuzzer: gives each file that is named to the target, once. */
#include "fuzz.h"

#include <stdio.h>

int main(int argc, char **argv) {
    INVARIANT(argc > 1);
    for (int i = 1; i < argc; i++) {
        fprintf(stderr, "%s\n", argv[i]);
        /* Not file_read, which the targets replace. */
        static uint8_t data[64 * 1024];
        FILE *file = fopen(argv[i], "rbe");
        INVARIANT(file);
        size_t size = fread(data, 1, sizeof data, file);
        INVARIANT(feof(file) && fclose(file) == 0);
        LLVMFuzzerTestOneInput(data, size);
    }
    return 0;
}
