// How long work talks to its caller: progress, the chance to cancel, and warnings. The library prints nothing.
#ifndef SW_BASE_MONITOR_H
#define SW_BASE_MONITOR_H

#include "base/error.h"

#include <stdbool.h>

enum { SW_MAX_WARNINGS = 32, SW_WARNING_LENGTH = 400 };

typedef struct {
    // May be NULL. `fraction` is of this stage, or negative if unknown. Returns false to cancel. Never called from two
    // threads at once.
    bool (*progress)(void *context, const char *stage, double fraction);
    void *context;
    int warning_count;
    char warnings[SW_MAX_WARNINGS][SW_WARNING_LENGTH];
} SwMonitor;

// Both accept a NULL monitor, and may be called from any thread.
SwStatus sw_progress(SwMonitor *monitor, const char *stage, double fraction, SwError *error);
void sw_warn(SwMonitor *monitor, const char *format, ...) __attribute__((format(printf, 2, 3))); // drops repeats

double sw_seconds(void); // on a monotonic clock

#endif
