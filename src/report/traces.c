#include "report/traces.h"

#include "base/constants.h"

#include <stdio.h>

const char *const sw_trace_colours[] = {"#1665c1", "#e0561b", "#159470", "#9046c2",
                                        "#c79400", "#d13c82", "#17a2c4", "#6b6259"};
const char *const sw_trace_dashes[] = {"none", "7 3", "2 3", "9 3 2 3"};

enum { LOOKS = 64 }; // frequencies at which an entry's strength is judged

// The largest |S|² of an entry; negative if some set does not have it at all.
static double strength(const SwReport *report, int to, int from) {
    double largest = 0;
    for (int s = 0; s < report->set_count; s++) {
        const SwNetwork *network = report->sets[s].network;
        const int stride = network->known ? 1 : 1 + network->frequency_count / LOOKS;
        bool known = false;
        for (int f = 0; f < network->frequency_count; f += stride) {
            known |= sw_network_known(network, f, to, from) != SW_KNOWN_NOTHING;
            largest = fmax(largest, sw_abs2(sw_network_matrix(network, f)[to * network->port_count + from]));
        }
        if (!known)
            return -1;
    }
    return largest;
}

// The reflection and the strongest transmissions of one column, in the order of their ports.
static void choose_rows(const SwReport *report, int most, SwTraces *traces) {
    double strengths[SW_TRACE_COLOURS];
    for (int to = 0; to < report->sets[0].network->port_count; to++) {
        double value = strength(report, to, traces->from);
        if (value < 0)
            continue;
        if (to == traces->from)
            value = INFINITY;
        if (traces->count == most) {
            int weakest = 0;
            for (int i = 1; i < most; i++)
                weakest = strengths[i] <= strengths[weakest] ? i : weakest;
            if (value <= strengths[weakest])
                continue;
            traces->count--;
            for (int i = weakest; i < traces->count; i++) {
                strengths[i] = strengths[i + 1];
                traces->to[i] = traces->to[i + 1];
            }
        }
        strengths[traces->count] = value;
        traces->to[traces->count++] = to;
    }
}

SwTraces sw_first_traces(const SwReport *report) {
    SwTraces traces = {.family = report->set_count > 1 && !report->sets[1].overlay};
    for (; traces.from < report->sets[0].network->port_count; traces.from++) {
        choose_rows(report, traces.family ? SW_TRACE_DASHES : SW_TRACE_COLOURS, &traces);
        if (traces.count > 0)
            return traces;
    }
    return (SwTraces){.count = 1, .family = traces.family};
}

SwColour sw_family_colour(const SwReport *report, int set) {
    static const double stops[][3] = {{38, 50, 160}, {18, 140, 190}, {40, 160, 90}, {222, 160, 10}, {208, 48, 40}};
    const double place = (SW_COUNT(stops) - 1.0) * set / SW_MAX(report->set_count - 1, 1);
    const int stop = SW_MIN((int)place, SW_COUNT(stops) - 2);
    unsigned char part[3];
    for (int i = 0; i < 3; i++)
        part[i] = (unsigned char)(stops[stop][i] + (place - stop) * (stops[stop + 1][i] - stops[stop][i]));
    SwColour colour;
    snprintf(colour.text, sizeof colour.text, "#%02x%02x%02x", part[0], part[1], part[2]);
    return colour;
}
