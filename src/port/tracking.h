// Follows a port's modes from the top of the band down, sampling until polynomials predict the next sample.
#ifndef SW_PORT_TRACKING_H
#define SW_PORT_TRACKING_H

#include "port/mode.h"

// For angular frequencies from `low` to `high`.
SwStatus sw_modes_track(SwPool *pool, const SwSection *section, int asked, double low, double high, SwPlace place,
                        SwModeSet *set, SwError *error);

#endif
