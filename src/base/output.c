#include "base/output.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// A device or a pipe cannot be replaced by a rename, and is written in place.
static bool is_special(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISDIR(about.st_mode);
}

static SwStatus write_stream(const char *name, const char *path, SwWriter writer, const void *context, SwError *error) {
    FILE *stream = fopen(name, "w");
    if (!stream)
        SW_FAIL(SW_FAILED, "cannot write %s: %s", path, strerror(errno));
    const SwStatus status = writer(stream, context, error);
    const bool lost = ferror(stream);
    if ((fclose(stream) != 0 || lost) && status == SW_OK)
        SW_FAIL(SW_FAILED, "cannot write %s: %s", path, strerror(errno));
    return status;
}

char *sw_draft_path(SwPool *pool, const char *path) {
    return sw_pool_print(pool, "%s.%ld.part", path, (long)getpid());
}

SwStatus sw_write_file(const char *path, SwWriter writer, const void *context, SwError *error) {
    if (is_special(path))
        return write_stream(path, path, writer, context, error);
    SW_SCRATCH(scratch);
    const char *draft = sw_draft_path(&scratch, path);
    SW_REQUIRE_MEMORY(draft);
    if (write_stream(draft, path, writer, context, error) == SW_OK) {
        if (rename(draft, path) == 0)
            return SW_OK;
        sw_error_set(error, SW_FAILED, (SwPlace){0}, "cannot write %s: %s", path, strerror(errno));
    }
    unlink(draft);
    return error->status;
}

SwStatus sw_check_writable(const char *path, SwError *error) {
    struct stat about;
    if (stat(path, &about) == 0 && S_ISDIR(about.st_mode))
        SW_FAIL(SW_BAD_INPUT, "cannot write %s: it is a folder", path);
    SW_SCRATCH(scratch);
    char *copy = sw_pool_print(&scratch, "%s", path);
    SW_REQUIRE_MEMORY(copy);
    if (!is_special(path) && access(dirname(copy), W_OK | X_OK) != 0)
        SW_FAIL(SW_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    return SW_OK;
}
