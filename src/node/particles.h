// The motion of the charged particles in one cell (section 7). The state is the momentum a unit of rest mass, γv.
#ifndef SW_NODE_PARTICLES_H
#define SW_NODE_PARTICLES_H

#include "model/material.h"

void sw_particle_momentum(const double velocity[3], double momentum[3]);
void sw_particle_velocity(const double momentum[3], double velocity[3]);

// Advances the momentum by τ, in the fields E and B of the middle of that step. The particles' bias adds to B.
void sw_particle_push(const SwParticles *particles, const double e[3], const double b[3], double tau,
                      double momentum[3]);

#endif
