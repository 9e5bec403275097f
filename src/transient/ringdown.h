// Whether a run may stop. Its `waves` end with one channel that is not a port's: a fixed random mixture of the field in
// all cells, which shows what is still on its way.
#ifndef SW_TRANSIENT_RINGDOWN_H
#define SW_TRANSIENT_RINGDOWN_H

#include "transient/run.h"

// Sets `change` and `rung_down`, from the signals and `energy_left`.
SwStatus sw_ringdown_judge(const SwSchedule *schedule, SwRun *run, SwError *error);

// If the rest of the ring-down can be predicted, and the last fifth of the samples changes nothing in that prediction,
// appends it to the run's records and sets `change` and `rung_down`.
SwStatus sw_ringdown_predict(const SwSchedule *schedule, SwRun *run, SwError *error);

// From 0 to 1.
double sw_ringdown_progress(const SwRun *run);

#endif
