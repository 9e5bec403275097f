#include "node/scattering.h"

#include "base/constants.h"

static SwNodeTensors real_tensors(const SwCellShape *shape, SwMat3 electric, SwMat3 magnetic) {
    const SwMedium medium = {sw_cmat3_from_real(electric), sw_cmat3_from_real(magnetic)};
    return sw_node_tensors(shape, &medium, (const double[]){1, 1, 1});
}

// T± = ¼ det(B) B⁻¹ (κ/2 ± ε/τ) B⁻ᵀ (A.4)
static SwTripleLaw triple_law(SwCMat3 store, SwCMat3 loss, double store_scale, double loss_scale) {
    const SwMat3 s = sw_cmat3_real_part(store), l = sw_cmat3_real_part(loss);
    return (SwTripleLaw){sw_mat3_sum(loss_scale / 2, l, store_scale, s),
                         sw_mat3_sum(loss_scale / 2, l, -store_scale, s)};
}

SwNodeLaws sw_node_laws(const SwCellShape *shape, const SwNodeMedium *medium, double tau) {
    const SwNodeTensors store = real_tensors(shape, medium->epsilon, medium->mu);
    const SwNodeTensors loss = real_tensors(shape, medium->kappa_e, medium->kappa_m);
    return (SwNodeLaws){triple_law(store.capacitance, loss.capacitance, SW_Z0 / tau, SW_Z0 / SW_EPS0),
                        triple_law(store.inductance, loss.inductance, 1 / (SW_Z0 * tau), 1 / (SW_Z0 * SW_MU0))};
}

// (A.6), (A.7). The printed LM = 1 − N² holds only without loss; in general LM = (1 + N) y T₊⁻¹.
static SwTripleBlocks triple_blocks(const SwTripleLaw *law, double sign) {
    const SwMat3 one = sw_mat3_scalar(1), p = sw_mat3_inverse(law->plus);
    const SwMat3 n = sw_mat3_product(p, sw_mat3_sum(-1, one, -1, law->minus));
    return (SwTripleBlocks){sw_mat3_sum(sign, p, -sign, one), sw_mat3_scalar(sign),
                            sw_mat3_product(sw_mat3_sum(1, one, 1, n), p), n};
}

SwNodeBlocks sw_node_blocks(const SwNodeLaws *laws) {
    return (SwNodeBlocks){triple_blocks(&laws->electric, 1), triple_blocks(&laws->magnetic, -1)};
}

// L' = L G⁻¹, M' = G M, N' = G N G⁻¹ (5.8)
SwTripleBlocks sw_node_gauge(const SwTripleBlocks *blocks, SwMat3 g) {
    const SwMat3 inverse = sw_mat3_inverse(g);
    return (SwTripleBlocks){blocks->k, sw_mat3_product(blocks->l, inverse), sw_mat3_product(g, blocks->m),
                            sw_mat3_product(g, sw_mat3_product(blocks->n, inverse))};
}

// One step of (5.6) on a triple and its stubs.
static void step_triple(const SwTripleBlocks *blocks, double wave[3], double stub[3]) {
    const double in[3] = {wave[0], wave[1], wave[2]}, before[3] = {stub[0], stub[1], stub[2]};
    for (int p = 0; p < 3; p++) {
        wave[p] = sw_dot3(blocks->k.at[p], in) + sw_dot3(blocks->l.at[p], before);
        stub[p] = sw_dot3(blocks->m.at[p], in) + sw_dot3(blocks->n.at[p], before);
    }
}

void sw_node_step(const SwNodeBlocks *blocks, double stub[SW_STUBS], const double in[SW_LINKS], double out[SW_LINKS]) {
    double wave[SW_LINKS];
    SW_LINKS_TO_TRIPLES(in, wave);
    step_triple(&blocks->electric, wave + SW_ELECTRIC, stub);
    step_triple(&blocks->magnetic, wave + SW_MAGNETIC, stub + 3);
    for (int p = 0; p < 3; p++)
        wave[SW_DIFFERENCE + p] *= -1;
    SW_TRIPLES_TO_LINKS(wave, out);
}

// Column by column, as the answer to a Dirac pulse (5.7).
SwNodeMatrices sw_node_matrices(const SwNodeBlocks *blocks) {
    SwNodeMatrices matrices;
    for (int column = 0; column < SW_LINKS + SW_STUBS; column++) {
        double state[SW_LINKS + SW_STUBS] = {0}, out[SW_LINKS];
        state[column] = 1;
        sw_node_step(blocks, state + SW_LINKS, state, out);
        for (int row = 0; row < SW_LINKS; row++)
            *(column < SW_LINKS ? &matrices.k[row][column] : &matrices.l[row][column - SW_LINKS]) = out[row];
        for (int row = 0; row < SW_STUBS; row++)
            *(column < SW_LINKS ? &matrices.m[row][column] : &matrices.n[row][column - SW_LINKS]) =
                state[SW_LINKS + row];
    }
    return matrices;
}

// (6.8)
static SwCMat3 triple_response(const SwTripleBlocks *blocks, SwComplex zeta) {
    const SwCMat3 loop = sw_cmat3_inverse(sw_cmat3_sum(zeta, sw_cmat3_scalar(1), -1, sw_cmat3_from_real(blocks->n)));
    const SwCMat3 gauge_part = // (6.9)
        sw_cmat3_product(sw_cmat3_from_real(blocks->l), sw_cmat3_product(loop, sw_cmat3_from_real(blocks->m)));
    return sw_cmat3_sum(1, sw_cmat3_from_real(blocks->k), 1, gauge_part);
}

SwNodeResponse sw_node_response(const SwNodeBlocks *blocks, const SwPhase *phase) {
    const SwComplex half = phase->cosine + I * phase->sine;
    return (SwNodeResponse){triple_response(&blocks->electric, half * half),
                            triple_response(&blocks->magnetic, half * half)};
}

// (4.4) at one frequency: ±(2 cosθ (T/y + e^{−jθ})⁻¹ − 1), where T = j (2/τ) sinθ · G.
static SwCMat3 tensor_response(SwCMat3 g, const SwPhase *phase, double link, double sign) {
    const SwCMat3 one = sw_cmat3_scalar(1);
    const SwCMat3 sum =
        sw_cmat3_sum(I * (2 * phase->sine / (phase->tau * link)), g, phase->cosine - I * phase->sine, one);
    return sw_cmat3_sum(2 * sign * phase->cosine, sw_cmat3_inverse(sum), -sign, one);
}

SwNodeResponse sw_node_response_of_tensors(const SwNodeTensors *tensors, const SwPhase *phase) {
    return (SwNodeResponse){tensor_response(tensors->capacitance, phase, 1 / SW_Z0, 1),
                            tensor_response(tensors->inductance, phase, SW_Z0, -1)};
}

void sw_node_response_matrix(const SwNodeResponse *response, SwComplex matrix[SW_LINKS][SW_LINKS]) {
    // S̃ has the same block form as Y.
    sw_node_admittance_matrix(&(SwNodeAdmittance){response->electric, response->magnetic, -1, 1}, matrix);
}
