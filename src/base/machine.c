#include "base/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

// The number after `key` at the start of a line of the file, or `otherwise`.
static double read_value(const char *path, const char *key, double otherwise) {
    FILE *stream = fopen(path, "r");
    if (!stream)
        return otherwise;
    char line[256], *end;
    while (fgets(line, sizeof line, stream))
        if (strncmp(line, key, strlen(key)) == 0) {
            const double value = (double)strtoull(line + strlen(key), &end, 10);
            otherwise = end > line + strlen(key) ? value : otherwise;
            break;
        }
    fclose(stream);
    return otherwise;
}

static double room_under(int resource, const char *in_use) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    // OpenBLAS maps a buffer of 128 MB for each thread that calls it, and never returns if it cannot.
    return (double)limit.rlim_cur - 1024 * read_value("/proc/self/status", in_use, 0) - 3e8;
}

double sw_available_memory(void) {
    double room = 1024 * read_value("/proc/meminfo", "MemAvailable:", INFINITY);
    room = fmin(room, read_value("/sys/fs/cgroup/memory.max", "", INFINITY) -
                          read_value("/sys/fs/cgroup/memory.stat", "anon ", 0));
    room = fmin(room, read_value("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", INFINITY) -
                          read_value("/sys/fs/cgroup/memory/memory.stat", "total_rss ", 0));
    return fmax(0, fmin(room, fmin(room_under(RLIMIT_AS, "VmSize:"), room_under(RLIMIT_DATA, "VmData:"))));
}
