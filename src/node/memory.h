// Higher-order scattering (5.12): media with memory as further stubs. Each pole of a material is a small linear system
// from the node's field to a current, stepped by the trapezoidal rule. That is the bilinear map, so the node shows
// exactly the material's tensors at SwPhase.warped, and is passive at any τ at which it is so without the poles.
#ifndef SW_NODE_MEMORY_H
#define SW_NODE_MEMORY_H

#include "base/pool.h"
#include "node/deflection.h"

enum { SW_POLE_STATES = 6 };

// dx/dt = A x + B f, and the current over ε0 (or μ0) is C x + D f, for the field f = E (or H).
typedef struct {
    bool magnetic;
    int size;
    double a[SW_POLE_STATES][SW_POLE_STATES], b[SW_POLE_STATES][3], c[3][SW_POLE_STATES];
    SwMat3 d;
} SwPoleSystem;

SwPoleSystem sw_pole_system(const SwPole *pole);

// One term κ of (5.12), in the frame of the fields, so that all cells of a material share it. After the node has
// scattered: x = w + M f; the current L x goes into the next step; and the stub keeps w = N x + M f.
typedef struct {
    bool magnetic;
    int size;
    double n[SW_POLE_STATES][SW_POLE_STATES], m[SW_POLE_STATES][3], l[3][SW_POLE_STATES];
} SwMemoryStub;

typedef struct {
    SwNodeMedium medium; // with the poles' response within one step among its conductivities
    int stub_count, state_count;
    SwMemoryStub *stubs;
} SwMemory;

SwStatus sw_memory_create(SwPool *pool, const SwNodeMedium *medium, int count, const SwPoleSystem *systems, double tau,
                          SwMemory *memory, SwError *error);

// The whole scattering operator K + L + M + N (5.4), (5.10), by rows. It acts on the 12 links, the node's 6 stubs and
// the memory's states, in that order.
SwStatus sw_memory_operator(SwPool *pool, const SwMemory *memory, const SwCellShape *shape, double tau, int *size,
                            double **matrix, SwError *error);

// The spectral radius of that operator's N. Condition (6.1) asks that it be below 1.
SwStatus sw_memory_radius(const SwMemory *memory, const SwCellShape *shape, double tau, double *radius, SwError *error);

#endif
