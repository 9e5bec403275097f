// Calling PETSc: its errors become ours.
#ifndef SW_PETSC_CALL_H
#define SW_PETSC_CALL_H

#include "petsc/session.h"

#include <petscksp.h>

struct SwPetsc {
    int rank, rank_count;
    MPI_Comm ranks; // for our own messages, when there are several ranks
    int worst[2];   // a status and its rank, while the ranks agree on one
    bool stranded;  // some rank is stuck within PETSc, so nothing collective may follow

    bool started;         // we initialised PETSc
    MPI_Comm outer_world; // PETSC_COMM_WORLD before that
    PetscOptions options; // or else these stand in for the host's
};

SwStatus sw_petsc_status(PetscErrorCode code, SwError *error);

// Sets an option that the user has not set.
PetscErrorCode sw_petsc_default_option(const char *name, const char *value);

#define SW_PETSC(call) SW_TRY(sw_petsc_status((call), error))

#endif
