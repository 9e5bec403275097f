// The incident wave: a Gaussian pulse, on a carrier unless the band reaches down towards zero. Its peak is at time 0.
#ifndef SW_TRANSIENT_PULSE_H
#define SW_TRANSIENT_PULSE_H

#include "model/model.h"

typedef struct {
    double carrier;   // rad/s; 0 for none
    double width;     // the standard deviation of the envelope, in seconds
    double amplitude; // in √W: the peak of a wave, whose square is the power at that instant
} SwPulse;

// `lines` says that every port carries waves down to zero frequency.
SwPulse sw_pulse(const SwModel *model, bool lines);

double sw_pulse_lead(const SwPulse *pulse); // it starts this long before its peak, and ends as long after
double sw_pulse_value(const SwPulse *pulse, double time);
double sw_pulse_spectrum(const SwPulse *pulse, double omega); // the magnitude
double sw_pulse_energy(const SwPulse *pulse);

#endif
