// Joins parts at their ports into one network (the paper's section 6).
#ifndef SW_NETWORK_JOIN_H
#define SW_NETWORK_JOIN_H

#include "network/reader.h"

// A physical port, with all its modes. Both count from 0.
typedef struct {
    int part, port;
} SwPartPort;

typedef struct {
    SwPartPort end[2];
} SwJoint;

typedef struct {
    int part_count, joint_count;
    const SwDataFile *parts;
    const SwJoint *joints;
    int most_modes; // to keep of each port that stays open; 0 for all. The others leave without reflection
} SwCircuit;

// The ports that stay open keep the order of the parts. The error estimate is a bound, to first order, on what the
// parts' own estimates can become.
SwStatus sw_join(SwPool *pool, const SwCircuit *circuit, SwMonitor *monitor, SwNetwork *whole, SwError *error);

#endif
