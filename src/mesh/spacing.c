#include "mesh/spacing.h"

#include <math.h>

enum { SAMPLES = 256 };

// Cells may be larger than wished by this part of a cell between two lines, which saves a row of them.
#define SLACK 0.25

// The wishes that matter between two lines, and the number of cells that they ask for up to each sample.
typedef struct {
    double low, high, largest;
    int wish_count;
    SwWish *wishes;
    double at[SAMPLES + 1], cells[SAMPLES + 1];
} Stretch;

double sw_wish_size(const SwWish *wish, double at) {
    const double distance = fmax(0, fmax(wish->low - at, at - wish->high)), grown = SW_GROWTH * distance;
    return sqrt(wish->size * (wish->singular ? 2 * distance : wish->size) + grown * grown);
}

static double size_at(const Stretch *stretch, double at) {
    double size = stretch->largest;
    for (int w = 0; w < stretch->wish_count; w++)
        size = fmin(size, sw_wish_size(&stretch->wishes[w], at));
    return size;
}

static void select_wishes(const SwAxisWishes *all, Stretch *stretch) {
    double bound = all->largest;
    for (int w = 0; w < all->wish_count; w++)
        bound = fmin(bound,
                     fmax(sw_wish_size(&all->wishes[w], stretch->low), sw_wish_size(&all->wishes[w], stretch->high)));
    stretch->wish_count = 0;
    for (int w = 0; w < all->wish_count; w++) {
        const SwWish *wish = &all->wishes[w];
        if (sw_wish_size(wish, fmax(stretch->low, fmin(wish->low, stretch->high))) <= bound)
            stretch->wishes[stretch->wish_count++] = *wish;
    }
}

// The samples crowd towards both ends, where the size may fall to nothing.
static void integrate(Stretch *stretch) {
    for (int s = 0; s <= SAMPLES; s++) {
        const double from = pow((double)s / SAMPLES, 4), to = pow((double)(SAMPLES - s) / SAMPLES, 4);
        stretch->at[s] = stretch->low + (stretch->high - stretch->low) * from / (from + to);
    }
    stretch->cells[0] = 0;
    for (int s = 0; s < SAMPLES; s++) {
        const double step = stretch->at[s + 1] - stretch->at[s];
        const double size = size_at(stretch, stretch->at[s] + step / 2);
        stretch->cells[s + 1] = stretch->cells[s] + (size > 0 ? step / size : 0);
    }
}

// Fills in `count` intervals that each hold the same share of the cells asked for.
static void place_nodes(const Stretch *stretch, int count, double *node, SwSpacing *spacing) {
    const double share = stretch->cells[SAMPLES] / count;
    node[0] = stretch->low;
    node[count] = stretch->high;
    for (int n = 1, s = 0; n < count; n++) {
        while (stretch->cells[s + 1] < n * share)
            s++;
        const double part = (n * share - stretch->cells[s]) / (stretch->cells[s + 1] - stretch->cells[s]);
        node[n] = stretch->at[s] + part * (stretch->at[s + 1] - stretch->at[s]);
    }
    // The cubic rises all the way as long as neither slope reaches 3.
    for (int n = 0; n < count; n++)
        for (int e = 0; e < 2; e++)
            spacing[n].slope[e] = fmin(2.7, share * size_at(stretch, node[n + e]) / (node[n + 1] - node[n]));
}

SwStatus sw_axis_create(SwPool *pool, const SwAxisWishes *wishes, SwAxis *axis, SwError *error) {
    SW_SCRATCH(scratch);
    Stretch stretch = {.largest = wishes->largest};
    SW_ALLOC(&scratch, stretch.wishes, wishes->wish_count);
    int node_capacity = 0, spacing_capacity = 0;
    *axis = (SwAxis){0};
    for (int l = 0; l + 1 < wishes->line_count; l++) {
        stretch.low = wishes->line[l];
        stretch.high = wishes->line[l + 1];
        select_wishes(wishes, &stretch);
        integrate(&stretch);
        const int count = wishes->multiple * (int)fmax(1, ceil(stretch.cells[SAMPLES] / wishes->multiple - SLACK));
        SW_RESERVE(pool, axis->node, node_capacity, axis->count + count + 1);
        SW_RESERVE(pool, axis->spacing, spacing_capacity, axis->count + count);
        place_nodes(&stretch, count, axis->node + axis->count, axis->spacing + axis->count);
        axis->count += count;
    }
    return SW_OK;
}
