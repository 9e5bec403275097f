// Multifrontal L D Lᵀ, or L D U, of a matrix that is a sum over nodes. It does not pivot: the matrices here are a
// semi-definite stiffness less a mass, for which only a sub-mesh that happens to resonate gives a small pivot, and all
// callers iterate on the true residual. Separate factors may be used by separate threads.
#ifndef SW_SPARSE_FACTOR_H
#define SW_SPARSE_FACTOR_H

#include "base/monitor.h"
#include "sparse/dissection.h"

// A real factor is that of the real part of the matrix.
typedef enum { SW_REAL_SYMMETRIC, SW_COMPLEX_SYMMETRIC, SW_COMPLEX_GENERAL } SwArithmetic;

// Adds a node's part of the matrix, between the unknowns of its links, to `matrix`, which starts as zero. Returns a bit
// for each link that takes part. An unknown in which none does gets a 1 on the diagonal.
typedef unsigned (*SwNodeMatrix)(const void *context, int node, SwComplex matrix[SW_LINKS][SW_LINKS]);

typedef struct {
    const SwDissection *tree;
    SwArithmetic arithmetic;
    int threads;
    char *entries;                // L; for a general matrix, Uᵀ follows
    char *stacks, *panels, *work; // for computing it
} SwFactor;

double sw_factor_bytes(const SwDissection *tree, SwArithmetic arithmetic);

SwStatus sw_factor_create(SwPool *pool, const SwDissection *tree, SwArithmetic arithmetic, int threads,
                          SwFactor *factor, SwError *error);

// May be called again with another matrix.
SwStatus sw_factor_compute(SwFactor *factor, SwNodeMatrix matrix, const void *context, SwMonitor *monitor,
                           SwError *error);

// Replaces each of `count` right-hand sides, stored one after the other, by its solution.
SwStatus sw_factor_solve(const SwFactor *factor, SwComplex *vectors, int count, SwError *error);

#endif
