// One run: a pulse into one terminal, stepped until the model has rung down.
#ifndef SW_TRANSIENT_RUN_H
#define SW_TRANSIENT_RUN_H

#include "transient/fluid.h"
#include "transient/probe.h"
#include "transient/pulse.h"
#include "transient/record.h"
#include "transient/terminals.h"

// What all runs share.
typedef struct {
    SwPulse pulse;
    int every;       // steps from one sample to the next
    int peak;        // the sample at time 0
    int most;        // samples
    bool exactly;    // take that many, rung down or not
    double deadline; // by sw_seconds
    int threads;
    const SwProbeSite *sites;
    SwMonitor *monitor;
    int run_count;
} SwSchedule;

typedef struct {
    const SwTerminals *terminals;
    int driven; // −1 if there are no terminals
    int number; // among all runs

    SwPool pool;     // owns the records
    SwRecord raw;    // as sw_terminals_sample gives it
    SwRecord waves;  // the incident and the outgoing signal of each terminal, then one as in ringdown.h
    SwRecord probes; // SW_PROBE_VALUES for each
    int stepped;     // the samples after these are predicted
    int suspect;     // where in the band the last prediction failed
    bool rung_down;
    double change;                  // of the spectra, over the last fifth of the run and against the pulse's
    double energy_left;             // against the pulse's
    double top_speed, charge_error; // of the particles, if any; the error is against their initial charge
} SwRun;

// Fills in the rest of `run`. The caller frees its pool, after a failure too.
SwStatus sw_run(const SwSchedule *schedule, SwRun *run, SwError *error);

#endif
