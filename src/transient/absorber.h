// Behind each waveguide port the line runs on in real cells, which grow longer and more lossy. They need not be a
// perfect match: S is taken from the waves that do arrive at the ports, so an echo only lengthens the run.
#ifndef SW_TRANSIENT_ABSORBER_H
#define SW_TRANSIENT_ABSORBER_H

#include "port/port.h"

// Adds their nodes to the system, which `pool` made. `damping` is for sw_media_create.
SwStatus sw_absorbers_add(SwPool *pool, SwPorts *ports, SwSystem *system, double omega, double **damping,
                          SwError *error);

#endif
