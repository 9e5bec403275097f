// Once the pulse has passed, a linear model rings as a sum of damped oscillations. Each sample is then the same
// weighted sum of earlier ones, in every signal, and those weights carry the ring-down on without stepping the mesh.
#ifndef SW_TRANSIENT_PREDICTION_H
#define SW_TRANSIENT_PREDICTION_H

#include "transient/record.h"

enum { SW_PREDICTOR_ORDER = 48 };

// x[n] = Σ weight[k] · x[n − (k + 1) · stride]
typedef struct {
    int order, stride;
    double weight[SW_PREDICTOR_ORDER];
} SwPredictor;

// By least squares over all channels, from sample `first` up to `end`.
SwStatus sw_predictor_fit(const SwRecord *record, int first, int end, SwPredictor *predictor, SwError *error);

// Extends the record to `count` samples.
SwStatus sw_predictor_continue(SwPool *pool, const SwPredictor *predictor, int count, SwRecord *record, SwError *error);

#endif
