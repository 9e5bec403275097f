#include "transient/prediction.h"

#include "base/constants.h"

#include <lapacke.h>
#include <math.h>

// Smaller singular values are dropped. The least weights that then fit let all that the signals lack die away.
#define RANK_TOLERANCE 1e-7

enum { MOST_ROWS = 400 }; // for each channel

static double size_of(const SwRecord *record, int first, int end, int channel) {
    double largest = 0;
    for (int n = first; n < end; n++)
        largest = fmax(largest, fabs(sw_record_at(record, n, channel)));
    return largest > 0 ? largest : 1;
}

SwStatus sw_predictor_fit(const SwRecord *record, int first, int end, SwPredictor *predictor, SwError *error) {
    SW_SCRATCH(scratch);
    const int reach = (end - first) / 2, stride = 1 + (reach - 1) / SW_PREDICTOR_ORDER, order = reach / stride;
    const int span = end - first - order * stride, each = SW_MIN(span, MOST_ROWS), rows = each * record->width;
    double *matrix, *target, singular[SW_PREDICTOR_ORDER];
    SW_ALLOC(&scratch, matrix, (size_t)rows * order);
    SW_ALLOC(&scratch, target, rows);
    for (int channel = 0, row = 0; channel < record->width; channel++) {
        const double scale = 1 / size_of(record, first, end, channel);
        for (int i = 0; i < each; i++, row++) {
            const int n = end - 1 - (int)((long)i * span / each);
            target[row] = scale * sw_record_at(record, n, channel);
            for (int k = 0; k < order; k++)
                matrix[(size_t)k * rows + row] = scale * sw_record_at(record, n - (k + 1) * stride, channel);
        }
    }
    int rank;
    if (LAPACKE_dgelss(LAPACK_COL_MAJOR, rows, order, 1, matrix, rows, target, rows, singular, RANK_TOLERANCE, &rank) !=
        0)
        SW_FAIL(SW_FAILED, "the ring-down could not be fitted");
    *predictor = (SwPredictor){.order = order, .stride = stride};
    for (int k = 0; k < order; k++)
        predictor->weight[k] = target[k];
    return SW_OK;
}

SwStatus sw_predictor_continue(SwPool *pool, const SwPredictor *predictor, int count, SwRecord *record,
                               SwError *error) {
    while (record->count < count) {
        double *sample;
        SW_TRY(sw_record_extend(pool, record, &sample, error));
        for (int k = 0; k < predictor->order; k++) {
            const double *earlier = sample - (size_t)(k + 1) * predictor->stride * record->width;
            for (int channel = 0; channel < record->width; channel++)
                sample[channel] += predictor->weight[k] * earlier[channel];
        }
    }
    return SW_OK;
}
