// The resonances of one parity: the ω at which W(ω) is singular. The band is taken in slices, none of which comes near
// the static solutions at ω = 0, so no false modes arise. In each, a Krylov basis from random vectors finds the modes,
// and the factor's solutions for their true residuals converge them.
#ifndef SW_SOLVE_EIGEN_H
#define SW_SOLVE_EIGEN_H

#include "solve/direct.h"

// Below this Q a mode is no resonance to speak of, and absorbing layers have many such of their own.
#define SW_LEAST_Q 5.0

enum { SW_MOST_RESONANCES = 200 };

typedef struct {
    SwComplex omega;    // Q = Re ω / (2 Im ω)
    SwComplex *voltage; // [unknown], with 1 J stored in the meshed part
} SwEigenmode;

// Those between `low` and `high` Hz, rising. `modes` has room for SW_MOST_RESONANCES.
SwStatus sw_eigenmodes(SwPool *pool, const SwDirect *direct, const SwSystem *system, double low, double high,
                       SwMonitor *monitor, int *count, SwEigenmode *modes, SwError *error);

#endif
