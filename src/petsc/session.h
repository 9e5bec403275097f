// A span of time in which PETSc may be called. Without one, neither PETSc nor MPI is started. A host program may have
// started either: its options, error handler and other ranks are then left alone. One thread at a time may have one.
#ifndef SW_PETSC_SESSION_H
#define SW_PETSC_SESSION_H

#include "base/monitor.h"
#include "base/pool.h"
#include "solve/solver.h"

typedef struct {
    int count; // PETSc's options and their values, as on a command line
    const char **words;
    bool all_ranks; // every rank of the MPI job opens the session, and all but the first then call sw_mumps_serve
} SwPetscSetup;

// The size of the job in which mpirun started this process, or 0. It does not start MPI.
int sw_mpi_launched_ranks(void);

SwStatus sw_petsc_open(SwPool *pool, SwPetscSetup setup, SwPetsc **session, SwError *error);
int sw_petsc_rank(const SwPetsc *session);
int sw_petsc_rank_count(const SwPetsc *session);
void sw_petsc_warn_of_unused_options(SwMonitor *monitor);
void sw_petsc_close(SwPetsc *session); // accepts NULL

#endif
