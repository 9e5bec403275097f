// The paper's node: the real blocks K, L, M, N of the scattering operator (5.4), and its response S̃ (6.8).
// Waves are link voltages. One step is z_out = K z_in + L s, and then s ← M z_in + N s for the stubs s (5.6).
#ifndef SW_NODE_SCATTERING_H
#define SW_NODE_SCATTERING_H

#include "node/admittance.h"

// A medium without memory: relative ε and μ, κe in S/m and κm in Ω/m.
typedef struct {
    SwMat3 epsilon, mu, kappa_e, kappa_m;
} SwNodeMedium;

// The model equation (4.4) of one triple, over the link's admittance (Ampère) or impedance (Faraday):
//   z_in(t) ∓ z_out(t) = plus · u(t + τ/2) + minus · u(t − τ/2),   u = z_in ± z_out at the node.
// The upper signs are Ampère's.
typedef struct {
    SwMat3 plus, minus; // T₊/y and T₋/y of (A.4)
} SwTripleLaw;

typedef struct {
    SwTripleLaw electric, magnetic;
} SwNodeLaws;

SwNodeLaws sw_node_laws(const SwCellShape *shape, const SwNodeMedium *medium, double tau);

typedef struct {
    SwMat3 k, l, m, n;
} SwTripleBlocks;

// The difference triple is a short (K = −1) and the shear triple is open (K = +1); neither has stubs.
typedef struct {
    SwTripleBlocks electric, magnetic;
} SwNodeBlocks;

// In the gauge L = ±1.
SwNodeBlocks sw_node_blocks(const SwNodeLaws *laws);

// The same node with its stubs transformed by an invertible G (5.8).
SwTripleBlocks sw_node_gauge(const SwTripleBlocks *blocks, SwMat3 g);

enum { SW_STUBS = 6 }; // the electric ones first

// One step of (5.6): from the waves incident at time t to those that leave at t + τ. `in` and `out` may be the same.
void sw_node_step(const SwNodeBlocks *blocks, double stub[SW_STUBS], const double in[SW_LINKS], double out[SW_LINKS]);

// The blocks between the 12 links and the 6 stubs.
typedef struct {
    double k[SW_LINKS][SW_LINKS], l[SW_LINKS][SW_STUBS], m[SW_STUBS][SW_LINKS], n[SW_STUBS][SW_STUBS];
} SwNodeMatrices;

SwNodeMatrices sw_node_matrices(const SwNodeBlocks *blocks);

// S̃ in the basis of triples; it is −1 on the difference triple and +1 on the shear triple. It acts at the node:
// from face to face the cell is e^{−jωτ} S̃.
typedef struct {
    SwCMat3 electric, magnetic;
} SwNodeResponse;

// K + L (e^{jωτ} − N)⁻¹ M (6.8).
SwNodeResponse sw_node_response(const SwNodeBlocks *blocks, const SwPhase *phase);

// The same for any medium, lossy, dispersive or non-reciprocal, from its tensors at phase->warped.
SwNodeResponse sw_node_response_of_tensors(const SwNodeTensors *tensors, const SwPhase *phase);

// S̃ between the 12 links.
void sw_node_response_matrix(const SwNodeResponse *response, SwComplex matrix[SW_LINKS][SW_LINKS]);

#endif
