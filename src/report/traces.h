// Which traces a plot shows at first, and in which colours: the page and the SVG plots agree on that.
#ifndef SW_REPORT_TRACES_H
#define SW_REPORT_TRACES_H

#include "report/report.h"

enum { SW_TRACE_COLOURS = 8, SW_TRACE_DASHES = 4 };

extern const char *const sw_trace_colours[SW_TRACE_COLOURS];
extern const char *const sw_trace_dashes[SW_TRACE_DASHES];

typedef struct {
    int from, count;
    int to[SW_TRACE_COLOURS];
    bool family; // the sets are those of a sweep: colour tells them apart, and dashes the entries
} SwTraces;

SwTraces sw_first_traces(const SwReport *report);

// A single point, and a measurement of few points, are drawn as dots.
static inline bool sw_curves_are_dots(const SwCurves *set) {
    return set->network->frequency_count <= (set->overlay ? 60 : 1);
}

typedef struct {
    char text[8];
} SwColour;

SwColour sw_family_colour(const SwReport *report, int set);

#endif
