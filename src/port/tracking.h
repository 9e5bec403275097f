// Follows a port's modes from the top of the band down, sampling until polynomials predict the next sample.
#ifndef SW_PORT_TRACKING_H
#define SW_PORT_TRACKING_H

#include "port/mode.h"

typedef struct {
    SwPlace place;
    int asked;
    double low, high; // ω
    bool alone;       // no other port drives the model, so a mode of a parity that none asked for has is never excited
} SwModeRequest;

SwStatus sw_modes_track(SwPool *pool, const SwSection *section, SwModeRequest request, SwModeSet *set, SwError *error);

#endif
