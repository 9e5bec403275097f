#include "fuzz.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char folder[] = P_tmpdir "/stubwave-fuzz-XXXXXX";
static const char *written;

static void require(bool condition, const char *what, const char *detail) {
    if (condition)
        return;
    fprintf(stderr, "%s: %s\n", what, detail);
    abort();
}

static void remove_folder(void) {
    rmdir(folder);
}

const char *fuzz_file(SwPool *pool, const char *name, const char *bytes, size_t size) {
    static bool made;
    if (!made)
        require(mkdtemp(folder) && atexit(remove_folder) == 0, "cannot make", folder);
    made = true;
    if (written)
        unlink(written);
    written = sw_pool_print(pool, "%s/%s", folder, name);
    FILE *stream = written ? fopen(written, "w") : NULL;
    require(stream && fwrite(bytes, 1, size, stream) == size && fclose(stream) == 0, "cannot write", name);
    return written;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SW_SCRATCH(pool);
    char *bytes = sw_pool_alloc(&pool, size + 1, 1);
    require(bytes, "out of memory", "the input");
    memcpy(bytes, data, size);

    SwError error = {0};
    const SwStatus status = fuzz_parse(&pool, bytes, size, &error);
    if (status != SW_OK) {
        require(status == SW_BAD_INPUT && error.status == status, "not reported as bad input", error.message);
        require(error.message[0] && !strchr(error.message, '\n'), "not a message of one line", error.message);
    }
    if (written)
        unlink(written);
    written = NULL;
    return 0;
}
