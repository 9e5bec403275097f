// The choice of solver.
#ifndef SW_SOLVE_SOLVER_H
#define SW_SOLVE_SOLVER_H

#include <stdbool.h>

typedef enum {
    SW_SOLVER_DIRECT,
    SW_SOLVER_UMFPACK,
    SW_SOLVER_FIXED_POINT,
    SW_SOLVER_GMRES,
    SW_SOLVER_BICGSTAB,
    SW_SOLVER_CG_FR,
    SW_SOLVER_CG_PR
} SwSolverKind;

typedef struct {
    SwSolverKind kind;
    bool each_point;     // direct: factorise at every frequency, with no fast sweep
    bool always_complex; // direct: no real arithmetic for a lossless model
    bool unshared;       // work out each cell's node, even where cells are identical
    double memory_limit; // bytes; 0: what the machine has free
} SwSolverOptions;

#endif
