#include "transient/pulse.h"

#include "base/constants.h"

#include <math.h>

// Where the ends of the band lie on the Gaussian spectrum. A hollow guide rings for long at its cutoff, so there the
// spectrum falls more steeply.
#define LINE_DEVIATIONS 2.15
#define GUIDE_DEVIATIONS 2.7
#define LEAST_SPREAD 0.05 // of the carrier: a narrower spectrum would only make the pulse longer
#define LEAD_DEVIATIONS 5.0

SwPulse sw_pulse(const SwModel *model, bool lines) {
    const double low = 2 * SW_PI * model->frequency[0], high = 2 * SW_PI * model->frequency[model->frequency_count - 1];
    if (lines && low < high / 3)
        return (SwPulse){0, LINE_DEVIATIONS / high, sqrt(model->transient.power)};
    const double carrier = (low + high) / 2,
                 spread = fmax((high - carrier) / (lines ? LINE_DEVIATIONS : GUIDE_DEVIATIONS), LEAST_SPREAD * carrier);
    return (SwPulse){carrier, 1 / spread, sqrt(2 * model->transient.power)};
}

double sw_pulse_lead(const SwPulse *pulse) {
    return LEAD_DEVIATIONS * pulse->width;
}

// An odd carrier leaves no charge behind.
double sw_pulse_value(const SwPulse *pulse, double time) {
    const double x = time / pulse->width;
    if (fabs(x) > LEAD_DEVIATIONS)
        return 0;
    return pulse->amplitude * exp(-x * x / 2) * (pulse->carrier > 0 ? sin(pulse->carrier * time) : 1);
}

double sw_pulse_spectrum(const SwPulse *pulse, double omega) {
    const double near = exp(-pow((omega - pulse->carrier) * pulse->width, 2) / 2);
    const double far = exp(-pow((omega + pulse->carrier) * pulse->width, 2) / 2);
    return pulse->amplitude * pulse->width * sqrt(2 * SW_PI) * (pulse->carrier > 0 ? (near - far) / 2 : near);
}

double sw_pulse_energy(const SwPulse *pulse) {
    return pulse->amplitude * pulse->amplitude * pulse->width * sqrt(SW_PI) * (pulse->carrier > 0 ? 0.5 : 1);
}
