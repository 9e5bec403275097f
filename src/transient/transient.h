// From a model to its signals in time, and to its S-parameters by their Fourier transforms.
#ifndef SW_TRANSIENT_TRANSIENT_H
#define SW_TRANSIENT_TRANSIENT_H

#include "study/study.h"
#include "transient/probe.h"
#include "transient/pulse.h"
#include "transient/record.h"

// For a pulse into each port of the network in turn. Sample `peak` is at time 0.
typedef struct {
    int port_count;
    int peak;
    SwRecord ports;  // [driven][the incident wave, then the outgoing wave at each port], in √W
    SwRecord steps;  // [driven][port]: the answer to a step; with a carrier, the envelope of that to a switched sine
    SwRecord probes; // [driven][probe][SW_PROBE_VALUES]; without ports there is one run, with no pulse
} SwSignals;

typedef struct {
    SwResult study; // of one fixed mesh; its network has no ports if the model has none
    SwSignals signals;
    SwProbeSite *sites;
    SwPulse pulse;
    double tau;
    int run_count;
    double steps, updates; // of all runs together: in time, and of nodes
    double predicted_from; // the time from which some signal is predicted, not stepped; or infinity
    bool rung_down;
    double change, energy_left;     // the worst of all runs, as in SwRun
    double top_speed, charge_error; // likewise
    bool particles;
} SwTransient;

// Of the options, it reads `refine`, the shortcuts, the threads and the limits on time and memory. The node is plain.
SwStatus sw_transient(SwPool *pool, const SwModel *model, const SwStudyOptions *options, SwMonitor *monitor,
                      SwTransient *result, SwError *error);

#endif
