// Finds how far the reference planes of one set of S-parameters lie from those of another.
#ifndef SW_NETWORK_PLANES_H
#define SW_NETWORK_PLANES_H

#include "network/network.h"

// The metres of line to add at each port of `a` that best give it the phases of `b`. Both have the same frequencies
// and ports, and `gamma` [frequency][port] is that of the lines. What the data leave open, such as how a matched line's
// extra length divides between its ends, is shared equally.
SwStatus sw_estimate_shifts(const SwNetwork *a, const SwNetwork *b, const SwComplex *gamma, double *distance,
                            SwError *error);

#endif
