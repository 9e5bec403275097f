// The admittance form through PETSc and MUMPS, on all the ranks of a session: each assembles its share of the nodes.
#ifndef SW_PETSC_MUMPS_H
#define SW_PETSC_MUMPS_H

#include "petsc/session.h"
#include "solve/direct.h"

// Changes a plan for one thread so that it factorises in the session.
void sw_mumps_take_over(SwPetsc *session, SwDirect *direct);

// On every rank but the first: does that rank's part, until the first calls sw_mumps_dismiss.
SwStatus sw_mumps_serve(SwPetsc *session, SwError *error);
void sw_mumps_dismiss(SwPetsc *session);

#endif
