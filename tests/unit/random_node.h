// Random skewed cells and media for the tests of the node.
#ifndef SW_TESTS_RANDOM_NODE_H
#define SW_TESTS_RANDOM_NODE_H

#include "check.h"
#include "node/scattering.h"

static inline SwMat3 random_near(double diagonal, double spread) {
    SwMat3 x = sw_mat3_scalar(diagonal);
    for (int i = 0; i < 9; i++)
        x.at[i / 3][i % 3] += random_uniform(-spread, spread);
    return x;
}

static inline SwMat3 random_positive(double scale) {
    const SwMat3 x = random_near(0, 1);
    return sw_mat3_sum(scale, sw_mat3_product(x, sw_mat3_transpose(x)), scale, sw_mat3_scalar(1));
}

// About a millimetre in size: a sheared box whose corners are then moved by up to `warp` of an edge.
static inline SwHexahedron random_hexahedron(double warp) {
    const SwMat3 map = random_near(1e-3, 0.25e-3);
    SwHexahedron cell;
    for (int v = 0; v < 8; v++) {
        double corner[3];
        for (int i = 0; i < 3; i++)
            corner[i] = (v >> i & 1) + random_uniform(-warp, warp);
        for (int i = 0; i < 3; i++)
            cell.vertex[v][i] = sw_dot3(map.at[i], corner);
    }
    return cell;
}

typedef struct {
    SwCellShape shape;
    SwNodeMedium medium;
    SwPhase phase;
} RandomNode;

static inline RandomNode random_node(bool lossy) {
    const SwHexahedron cell = random_hexahedron(0.15);
    RandomNode node = {.shape = sw_cell_shape(&cell)};
    node.medium.epsilon = random_positive(2);
    node.medium.mu = random_positive(1);
    node.medium.kappa_e = random_positive(lossy ? 0.5 : 0);
    node.medium.kappa_m = random_positive(lossy ? 3e4 : 0);
    const double bound = sw_node_stability_bound(&node.shape, node.medium.epsilon, node.medium.mu, -1);
    const double tau = random_uniform(0.1, 0.95) * bound;
    node.phase = sw_phase(random_uniform(0.02, 2) / tau, tau);
    return node;
}

#endif
