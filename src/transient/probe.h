// Where a probe of the case lies in a mesh. It reads the node of the cell that holds it.
#ifndef SW_TRANSIENT_PROBE_H
#define SW_TRANSIENT_PROBE_H

#include "system/system.h"

// What a probe records: E, H, then the particles' density and mean velocity.
enum { SW_PROBE_E = 0, SW_PROBE_H = 3, SW_PROBE_DENSITY = 6, SW_PROBE_VELOCITY = 7, SW_PROBE_VALUES = 10 };

typedef struct {
    int cell;
    int mirrors;  // bit a is set if the probe lies beyond the mirror across axis a
    double at[3]; // the node's place in the whole model
} SwProbeSite;

SwStatus sw_probe_locate(const SwSystem *system, const SwProbe *probe, SwProbeSite *site, SwError *error);

// ±1: one of its values in the mirror image of a field.
int sw_probe_sign(const SwProbeSite *site, int value);

#endif
