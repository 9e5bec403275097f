// Steps a TLM system in time. Between steps it stands at a whole multiple t of τ: the waves of time t are on the faces,
// and the nodes last scattered at t − τ/2.
#ifndef SW_TRANSIENT_ENGINE_H
#define SW_TRANSIENT_ENGINE_H

#include "transient/process.h"

typedef struct SwEngine SwEngine;

// At rest at t = 0. The process must outlive the engine.
SwStatus sw_engine_create(SwPool *pool, const SwProcess *process, int threads, SwEngine **engine, SwError *error);

// A perturbation of some cells. A mesh with a uniform axis carries only E along it and H across it.
typedef struct {
    int count;
    const int *cells;
    const bool *active; // [count], read at every step; NULL if all always are
    SwPerturbation perturbation;
    void *context;
} SwDeflection;

// From now on the perturbation is asked at every step, for one cell after another; a view's `cell` indexes `cells`.
SwStatus sw_engine_deflect(SwPool *pool, SwEngine *engine, const SwDeflection *deflection, SwError *error);

// Advances by τ. At the new time a current source of `drive` amperes stands across that branch, unless it is −1.
void sw_engine_step(SwEngine *engine, int branch, double drive);

// The total voltage on a link, and the current into its cell.
void sw_engine_link(const SwEngine *engine, int link, double *voltage, double *current);

// The voltage across a branch, and the current that it and its source together send into the mesh.
void sw_engine_branch(const SwEngine *engine, int branch, double *voltage, double *current);

SwFieldPair sw_engine_fields(const SwEngine *engine, int cell);

// In joules, on the links and in the nodes' own stubs. What memory stubs and circuits hold is not counted.
double sw_engine_energy(const SwEngine *engine);

#endif
