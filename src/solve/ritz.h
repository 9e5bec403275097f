// The eigenproblem of a basis' small projected matrix G(λ), with λ = ω².
#ifndef SW_SOLVE_RITZ_H
#define SW_SOLVE_RITZ_H

#include "solve/basis.h"

typedef struct {
    SwComplex lambda;
    SwComplex *y; // [basis size], with |yᴴ G' y| = 1
} SwRitzPair;

// The weights of the expansion's terms in W(λ), continued off the real axis along its slope, and in that slope.
void sw_ritz_weights(const SwExpansion *expansion, SwComplex lambda, SwComplex value[SW_MOST_TERMS],
                     SwComplex slope[SW_MOST_TERMS]);

// The pairs with Re λ from `low` to `high` and at least the Q given, rising.
SwStatus sw_ritz_pairs(SwPool *pool, const SwBasis *basis, double low, double high, double least_q, int *count,
                       SwRitzPair **pairs, SwError *error);

#endif
