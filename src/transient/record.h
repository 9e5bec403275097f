// Signals sampled at even intervals, and their Fourier transforms.
#ifndef SW_TRANSIENT_RECORD_H
#define SW_TRANSIENT_RECORD_H

#include "base/matrix3.h"
#include "base/pool.h"

typedef struct {
    int width, count; // channels, and samples so far
    size_t room;
    double interval;
    double *values; // [sample][channel]
} SwRecord;

// Adds a sample of zeros.
SwStatus sw_record_extend(SwPool *pool, SwRecord *record, double **sample, SwError *error);

// Zero after the record's end.
static inline double sw_record_at(const SwRecord *record, int sample, int channel) {
    return sample < record->count ? record->values[(size_t)sample * record->width + channel] : 0;
}

// ∫ x e^{−jωt} dt of each channel over the first `count` samples. Their last fifth is faded out, so that what still
// rings at one frequency does not spread to the others.
void sw_record_transform(const SwRecord *record, int count, double omega, SwComplex *spectrum);

#endif
