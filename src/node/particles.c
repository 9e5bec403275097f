#include "node/particles.h"

#include "base/constants.h"

#include <math.h>

// (7.1)
void sw_particle_momentum(const double velocity[3], double momentum[3]) {
    const double gamma = 1 / sqrt(1 - sw_dot3(velocity, velocity) / (SW_C0 * SW_C0));
    for (int i = 0; i < 3; i++)
        momentum[i] = gamma * velocity[i];
}

static double inverse_gamma(const double momentum[3]) {
    return 1 / sqrt(1 + sw_dot3(momentum, momentum) / (SW_C0 * SW_C0));
}

// The derivative of this map is m0 times the inverse of the mass matrix (7.4). So a step in momentum is (7.5) with that
// matrix integrated along the step, where (7.19) freezes it at the start and can pass c.
void sw_particle_velocity(const double momentum[3], double velocity[3]) {
    const double scale = inverse_gamma(momentum);
    for (int i = 0; i < 3; i++)
        velocity[i] = scale * momentum[i];
}

// (7.2), split symmetrically: collisions, E, a pure rotation about B (Boris), E, collisions.
void sw_particle_push(const SwParticles *particles, const double e[3], const double b[3], double tau,
                      double momentum[3]) {
    const double kick = particles->charge / particles->mass * tau / 2, kept = exp(-particles->collision_rate * tau / 2);
    double axis[3], once[3], twice[3];
    for (int i = 0; i < 3; i++)
        momentum[i] = kept * momentum[i] + kick * e[i];
    const double turn = kick * inverse_gamma(momentum);
    for (int i = 0; i < 3; i++)
        axis[i] = turn * (b[i] + particles->bias[i]);
    sw_cross3(momentum, axis, once);
    sw_cross3(once, axis, twice);
    const double scale = 2 / (1 + sw_dot3(axis, axis));
    for (int i = 0; i < 3; i++)
        momentum[i] = kept * (momentum[i] + scale * (once[i] + twice[i]) + kick * e[i]);
}
