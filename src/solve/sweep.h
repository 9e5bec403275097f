// The fast sweep of one parity across one band. It factorises near the middle, and then grows a basis: at the frequency
// where the residual is largest, it adds the factor's solution for that residual. While W is linear in ω² this spans
// the block Krylov space of the port vectors; unlike that, it also converges where W is not.
#ifndef SW_SOLVE_SWEEP_H
#define SW_SOLVE_SWEEP_H

#include "solve/expansion.h"
#include "solve/inverse.h"
#include "solve/problem.h"

typedef struct {
    int first, end; // of the problem's frequencies
    const SwExpansion *expansion;
    const SwDissection *tree;
    const SwInverse *inverse;
    bool real_basis;
    int most_vectors;
} SwSweep;

// Fills that stretch of the answer, unless the basis gets full first.
SwStatus sw_sweep(const SwProblem *problem, const SwSweep *sweep, SwAnswer *answer, bool *converged, SwError *error);

#endif
