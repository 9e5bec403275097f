#include "transient/ringdown.h"

#include "base/constants.h"
#include "base/vector.h"
#include "transient/prediction.h"

#include <math.h>
#include <string.h>

#define SETTLED 5e-4     // the change of the spectra that counts as none; what is left can be three times as much
#define QUIET 1e-4       // the energy left at which that is enough
#define MOST_ENERGY 1e-2 // with more left, a wave may still be on its way to a port
#define FAINT 1e-5       // of the pulse's height: a prediction is followed down to this

enum { CHECKED_FREQUENCIES = 201, LEAST_FREE_SAMPLES = 48, MOST_DOUBLINGS = 6 };

typedef struct {
    double ports; // against the pulse's spectrum
    double field; // against the peak of its own
} Change;

// Between the spectra of one record and those of the first four fifths of another. It gives up at a change above
// `limit`, and begins next time at the frequency where it found that.
static SwStatus compare(const SwSchedule *schedule, SwRun *run, const SwRecord *whole, const SwRecord *part,
                        double limit, Change *change, SwError *error) {
    SW_SCRATCH(scratch);
    const SwModel *model = run->terminals->process->system->model;
    const int field = whole->width - 1, count = SW_MIN(model->frequency_count, CHECKED_FREQUENCIES),
              first = run->suspect;
    SwComplex *x, *y;
    SW_ALLOC(&scratch, x, whole->width);
    SW_ALLOC(&scratch, y, whole->width);
    double peak = 0;
    *change = (Change){0};
    for (int i = 0; i < count && change->ports <= limit; i++) {
        const long index = (first + i) % count;
        const double omega = 2 * SW_PI * model->frequency[index * (model->frequency_count - 1) / SW_MAX(count - 1, 1)];
        const double pulse = sw_pulse_spectrum(&schedule->pulse, omega);
        sw_record_transform(whole, whole->count, omega, x);
        sw_record_transform(part, whole->count * 4 / 5, omega, y);
        const double distance = sw_vector_distance(field, x, y) / pulse;
        change->ports = isnan(distance) ? INFINITY : fmax(change->ports, distance);
        change->field = fmax(change->field, cabs(x[field] - y[field]) / pulse);
        peak = fmax(peak, cabs(x[field]) / pulse);
        run->suspect = change->ports > limit ? (int)index : first;
    }
    change->field /= peak;
    return SW_OK;
}

// A sharp resonance changes the spectra slowly, but shows in the energy. One outside the band may ring for ever, and
// then the spectra must stand all the more still.
SwStatus sw_ringdown_judge(const SwSchedule *schedule, SwRun *run, SwError *error) {
    Change change;
    SW_TRY(compare(schedule, run, &run->waves, &run->waves, INFINITY, &change, error));
    run->change = change.ports;
    run->rung_down = run->energy_left < MOST_ENERGY && run->change * fmax(1, run->energy_left / QUIET) < SETTLED;
    return SW_OK;
}

// The largest wave at a port in the last third.
static double late_height(const SwRecord *waves) {
    double height = 0;
    for (int n = waves->count * 2 / 3; n < waves->count; n++)
        for (int channel = 0; channel < waves->width - 1; channel++)
            height = fmax(height, fabs(sw_record_at(waves, n, channel)));
    return height;
}

static SwStatus copy_start(SwPool *pool, const SwRecord *record, int count, SwRecord *copy, SwError *error) {
    *copy = (SwRecord){record->width, count, (size_t)count * record->width, record->interval, NULL};
    SW_ALLOC(pool, copy->values, copy->room);
    memcpy(copy->values, record->values, copy->room * sizeof *copy->values);
    return SW_OK;
}

SwStatus sw_ringdown_predict(const SwSchedule *schedule, SwRun *run, SwError *error) {
    SW_SCRATCH(scratch);
    const int first = 2 * schedule->peak + 1, end = run->waves.count, earlier = first + (end - first) * 4 / 5;
    if (end - first < LEAST_FREE_SAMPLES)
        return SW_OK;
    SwPredictor predictor, rival;
    SwRecord whole, part;
    SW_TRY(sw_predictor_fit(&run->waves, first, end, &predictor, error));
    SW_TRY(copy_start(&scratch, &run->waves, end, &whole, error));
    for (int i = 0; i < MOST_DOUBLINGS && (i == 0 || late_height(&whole) > FAINT * schedule->pulse.amplitude); i++) {
        SW_TRY(sw_predictor_continue(&scratch, &predictor, 2 * whole.count, &whole, error));
        if (late_height(&whole) > schedule->pulse.amplitude)
            return SW_OK;
    }
    SW_TRY(sw_predictor_fit(&run->waves, first, earlier, &rival, error));
    SW_TRY(copy_start(&scratch, &run->waves, earlier, &part, error));
    SW_TRY(sw_predictor_continue(&scratch, &rival, whole.count, &part, error));
    Change change;
    SW_TRY(compare(schedule, run, &whole, &part, SETTLED, &change, error));
    if (!(change.ports < SETTLED && change.field < 3 * SETTLED))
        return SW_OK;
    run->change = change.ports;
    run->rung_down = true;
    SW_TRY(sw_predictor_continue(&run->pool, &predictor, whole.count, &run->raw, error));
    SW_TRY(sw_predictor_continue(&run->pool, &predictor, whole.count, &run->probes, error));
    return sw_predictor_continue(&run->pool, &predictor, whole.count, &run->waves, error);
}

double sw_ringdown_progress(const SwRun *run) {
    return fmax(0, fmin(1, log(run->change) / log(SETTLED)));
}
