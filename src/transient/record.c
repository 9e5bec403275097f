#include "transient/record.h"

#include <string.h>

#define FADE 0.2

SwStatus sw_record_extend(SwPool *pool, SwRecord *record, double **sample, SwError *error) {
    const size_t used = (size_t)record->count * record->width;
    SW_RESERVE(pool, record->values, record->room, used + record->width);
    *sample = memset(record->values + used, 0, record->width * sizeof **sample);
    record->count++;
    return SW_OK;
}

void sw_record_transform(const SwRecord *record, int count, double omega, SwComplex *spectrum) {
    const SwComplex turn = cexp(-I * omega * record->interval);
    SwComplex phase = record->interval;
    memset(spectrum, 0, record->width * sizeof *spectrum);
    for (int n = 0; n < count; n++) {
        const double left = (count - n) / (FADE * count), *sample = record->values + (size_t)n * record->width;
        const SwComplex weight = left >= 1 ? phase : phase * (left * left * (3 - 2 * left));
        for (int channel = 0; channel < record->width; channel++)
            spectrum[channel] += weight * sample[channel];
        phase *= turn;
    }
}
