// Puts the points of a file in rising order. Traces that a table lists one after another come together here.
#include "network/reading.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double frequency;
    int index; // in the file
} Point;

static int by_frequency(const void *first, const void *second) {
    const Point *a = first, *b = second;
    return a->frequency != b->frequency ? (a->frequency > b->frequency) - (a->frequency < b->frequency)
                                        : a->index - b->index;
}

static SwStatus create_like(SwPool *pool, const SwDataFile *file, int count, SwDataFile *ordered, SwError *error) {
    *ordered = *file;
    SW_TRY(sw_network_create_like(pool, &file->network, count, &ordered->network, error));
    if (file->phase_difference)
        SW_ALLOC(pool, ordered->phase_difference, count);
    return SW_OK;
}

static void copy_point(const SwDataFile *file, size_t from, SwDataFile *ordered, size_t to) {
    const SwNetwork *source = &file->network;
    SwNetwork *target = &ordered->network;
    const size_t n = source->port_count;
    target->frequency[to] = source->frequency[from];
    memcpy(target->s + to * n * n, source->s + from * n * n, n * n * sizeof *target->s);
    memcpy(target->impedance + to * n, source->impedance + from * n, n * sizeof *target->impedance);
    if (source->gamma)
        memcpy(target->gamma + to * n, source->gamma + from * n, n * sizeof *target->gamma);
    if (source->known)
        memcpy(target->known + to * n * n, source->known + from * n * n, n * n);
    if (source->error)
        target->error[to] = source->error[from];
    if (file->phase_difference)
        ordered->phase_difference[to] = file->phase_difference[from];
}

// Fills the gaps of point `to`. Returns whether the two disagree about something that both hold.
static bool merge_point(const SwDataFile *file, size_t from, SwDataFile *ordered, size_t to) {
    const SwNetwork *source = &file->network;
    SwNetwork *target = &ordered->network;
    const size_t size = (size_t)source->port_count * source->port_count;
    bool disagree = false;
    for (size_t i = from * size, j = to * size; i < (from + 1) * size; i++, j++) {
        if (source->known && target->known[j] == SW_KNOWN_NOTHING) {
            target->known[j] = source->known[i];
            target->s[j] = source->s[i];
        } else if (!source->known || source->known[i] != SW_KNOWN_NOTHING) {
            disagree |= target->s[j] != source->s[i];
        }
    }
    if (file->phase_difference && isnan(ordered->phase_difference[to]))
        ordered->phase_difference[to] = file->phase_difference[from];
    return disagree;
}

// Where two segments of a sweep meet, an analyser measures one frequency twice in a row. Any other repeat with new
// values is a second sweep, or a sweep of something else, and nothing says which values are meant.
static SwStatus settle_repeat(const SwReading *reading, const Point *first, const Point *repeat, SwError *error) {
    const int line = reading->point_line[repeat->index], first_line = reading->point_line[first->index];
    if (repeat->index != first->index + 1)
        SW_FAIL_AT(sw_reading_place(reading, line),
                   "the frequency %.12g Hz is on line %d too, with other values; expected one sweep of frequency",
                   repeat->frequency, first_line);
    sw_warn(reading->monitor, "%s: some frequencies stand twice in a row; the first values of each are kept",
            reading->place.file);
    return SW_OK;
}

static void drop_needless_marks(SwNetwork *network) {
    const size_t count = (size_t)network->frequency_count * network->port_count * network->port_count;
    for (size_t i = 0; network->known && i < count; i++)
        if (network->known[i] != SW_KNOWN_FULLY)
            return;
    network->known = NULL;
}

static SwStatus reorder(SwReading *reading, SwError *error) {
    const SwDataFile *file = reading->file;
    const int count = file->network.frequency_count;
    Point *points;
    SW_ALLOC(reading->scratch, points, count);
    for (int i = 0; i < count; i++)
        points[i] = (Point){file->network.frequency[i], i};
    qsort(points, count, sizeof *points, by_frequency);

    SwDataFile ordered;
    SW_TRY(create_like(reading->pool, file, count, &ordered, error));
    int kept = 0;
    for (const Point *first = points, *point = points; point < points + count; point++) {
        if (kept == 0 || point->frequency != first->frequency) {
            first = point;
            copy_point(file, point->index, &ordered, kept++);
        } else if (merge_point(file, point->index, &ordered, kept - 1)) {
            SW_TRY(settle_repeat(reading, first, point, error));
        }
    }
    ordered.network.frequency_count = kept;
    sw_pool_release(reading->pool, file->network.s);
    *reading->file = ordered;
    return SW_OK;
}

SwStatus sw_order_points(SwReading *reading, SwError *error) {
    SwNetwork *network = &reading->file->network;
    int f = 1;
    while (f < network->frequency_count && network->frequency[f] > network->frequency[f - 1])
        f++;
    if (f < network->frequency_count) {
        if (!reading->file->is_table && network->frequency[f] < network->frequency[f - 1])
            sw_warn(reading->monitor, "%s:%d: the frequencies do not rise; the points are sorted", reading->place.file,
                    reading->point_line[f]);
        SW_TRY(reorder(reading, error));
    }
    drop_needless_marks(network);
    return SW_OK;
}
