// The deflection lemma (section 4): a causal, possibly non-linear, perturbation J of a node's model equation. Here J
// is a pair of current densities, added to Ampère's and Faraday's laws:
//   curl H = ε ∂E/∂t + κe E + j,    −curl E = μ ∂H/∂t + κm H + m.
#ifndef SW_NODE_DEFLECTION_H
#define SW_NODE_DEFLECTION_H

#include "node/scattering.h"

// In V/m and A/m; as a pair of currents, j in A/m² and m in V/m².
typedef struct {
    double electric[3], magnetic[3];
} SwFieldPair;

// What a perturbation may know at time t. It keeps whatever else it needs of the past itself.
typedef struct {
    int cell;
    double time, tau;
    SwFieldPair before; // the node's fields at t − τ/2
    SwFieldPair free;   // at t + τ/2, if no current flows in this step: the port states at t decide them
    // E(t + τ/2) = free.electric + e_per_j · j, and likewise H. With these a law that is implicit in time is causal.
    SwMat3 e_per_j, h_per_m;
} SwNodeView;

// Sets the currents at time t, which are zero on entry.
typedef void (*SwPerturbation)(void *context, const SwNodeView *view, SwFieldPair *current);

// Between the fields in a cell and its electric and magnetic triples, which are entries 0 to 5 of a vector of triples.
typedef struct {
    SwMat3 field_per_volt; // E = ½ B⁻ᵀ u (7.18, in our orthonormal basis)
    double volume;
} SwNodeFrame;

SwNodeFrame sw_node_frame(const SwCellShape *shape);
SwFieldPair sw_node_fields(const SwNodeFrame *frame, const double u[SW_STUBS]);

// The parts of a view that never change. `inverse` is that of each law's `plus`.
SwNodeView sw_node_view(const SwNodeFrame *frame, const SwMat3 inverse[2], double tau);

// The J of (7.13) for these currents, in the units of SwTripleLaw.
void sw_node_currents(const SwNodeFrame *frame, const SwFieldPair *current, double j[SW_STUBS]);

// One node on its own, with the deflection D kept apart from the stubs, as in (5.9).
typedef struct {
    SwNodeBlocks blocks;
    SwMat3 inverse[2];
    SwNodeFrame frame;
    double tau;
    long step;
    double stub[SW_STUBS], deflection[SW_STUBS];
    SwFieldPair fields; // at the node, half a step before the waves that last left it
} SwDeflectedNode;

// At rest. τ must be below sw_node_stability_bound.
SwDeflectedNode sw_deflected_node(const SwCellShape *shape, const SwNodeMedium *medium, double tau);

// From the waves incident at t to those that leave at t + τ. The perturbation may be NULL; `in` may be `out`.
void sw_deflected_node_step(SwDeflectedNode *node, SwPerturbation perturbation, void *context,
                            const double in[SW_LINKS], double out[SW_LINKS]);

#endif
