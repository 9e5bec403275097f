#include "random_node.h"

#include <lapacke.h>

enum { TRIALS = 100 };

typedef SwComplex LinkMatrix[SW_LINKS][SW_LINKS];

static SwNodeBlocks blocks_of(const RandomNode *node) {
    const SwNodeLaws laws = sw_node_laws(&node->shape, &node->medium, node->phase.tau);
    return sw_node_blocks(&laws);
}

static void response_of(const SwNodeBlocks *blocks, const SwPhase *phase, LinkMatrix s) {
    const SwNodeResponse response = sw_node_response(blocks, phase);
    sw_node_response_matrix(&response, s);
}

static SwNodeTensors tensors_of(const RandomNode *node) {
    const SwNodeMedium *m = &node->medium;
    const SwComplex s = I * node->phase.warped;
    const SwMedium medium = {
        sw_cmat3_sum(1, sw_cmat3_from_real(m->epsilon), 1 / (s * SW_EPS0), sw_cmat3_from_real(m->kappa_e)),
        sw_cmat3_sum(1, sw_cmat3_from_real(m->mu), 1 / (s * SW_MU0), sw_cmat3_from_real(m->kappa_m))};
    return sw_node_tensors(&node->shape, &medium, (const double[]){1, 1, 1});
}

static void check_same(LinkMatrix a, LinkMatrix b, double tolerance) {
    for (int i = 0; i < SW_LINKS; i++)
        for (int j = 0; j < SW_LINKS; j++)
            CHECK_NEAR(a[i][j], b[i][j], tolerance);
}

// Row p of (T₊ e^{jθ} + T₋ e^{−jθ}) x, written out from (A.4).
static SwComplex law_row(const RandomNode *node, SwMat3 store, double unit, SwMat3 loss, int p, const SwComplex x[3]) {
    const SwMat3 inverse = sw_mat3_inverse(node->shape.b);
    SwComplex sum = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        const SwMat3 inner = sw_mat3_sum(0.5, loss, sign * unit / node->phase.tau, store);
        const SwMat3 t = sw_mat3_product(inverse, sw_mat3_product(inner, sw_mat3_transpose(inverse)));
        for (int q = 0; q < 3; q++)
            sum += node->shape.volume / 4 * t.at[p][q] * (node->phase.cosine + sign * I * node->phase.sine) * x[q];
    }
    return sum;
}

static void response_satisfies_the_model_equation(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const RandomNode node = random_node(trial % 2);
        const SwNodeBlocks blocks = blocks_of(&node);
        LinkMatrix s;
        response_of(&blocks, &node.phase, s);
        SwComplex in[SW_LINKS], out[SW_LINKS] = {0}, a[SW_LINKS], b[SW_LINKS], u[3], current[3];
        for (int i = 0; i < SW_LINKS; i++)
            in[i] = random_uniform(-1, 1);
        for (int i = 0; i < SW_LINKS * SW_LINKS; i++)
            out[i / SW_LINKS] += s[i / SW_LINKS][i % SW_LINKS] * in[i % SW_LINKS];
        SW_LINKS_TO_TRIPLES(in, a);
        SW_LINKS_TO_TRIPLES(out, b);
        for (int p = 0; p < 3; p++) {
            u[p] = a[SW_ELECTRIC + p] + b[SW_ELECTRIC + p];
            current[p] = (a[SW_MAGNETIC + p] - b[SW_MAGNETIC + p]) / SW_Z0;
        }
        const SwComplex half = node.phase.cosine + I * node.phase.sine; // from the node to the ports (3.3)
        for (int p = 0; p < 3; p++) {
            CHECK_NEAR(SW_Z0 * law_row(&node, node.medium.epsilon, SW_EPS0, node.medium.kappa_e, p, u),
                       a[SW_ELECTRIC + p] * half - b[SW_ELECTRIC + p] / half, 1e-11);
            CHECK_NEAR(law_row(&node, node.medium.mu, SW_MU0, node.medium.kappa_m, p, current),
                       a[SW_MAGNETIC + p] * half + b[SW_MAGNETIC + p] / half, 1e-11);
        }
    }
}

static void singular_values(bool lossy, double falling[SW_LINKS]) {
    const RandomNode node = random_node(lossy);
    const SwNodeBlocks blocks = blocks_of(&node);
    LinkMatrix s;
    response_of(&blocks, &node.phase, s);
    double work[SW_LINKS];
    CHECK(LAPACKE_zgesvd(LAPACK_ROW_MAJOR, 'N', 'N', SW_LINKS, SW_LINKS, s[0], SW_LINKS, falling, NULL, SW_LINKS, NULL,
                         SW_LINKS, work) == 0);
}

static void lossless_node_is_unitary(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        double value[SW_LINKS];
        singular_values(false, value);
        CHECK_NEAR(value[0], 1, 1e-12);
        CHECK_NEAR(value[SW_LINKS - 1], 1, 1e-12);
    }
}

// The difference and shear triples hold no field, and lose nothing.
static void lossy_node_is_strictly_passive_on_the_fields(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        double value[SW_LINKS];
        singular_values(true, value);
        CHECK_NEAR(value[0], 1, 1e-12);
        CHECK(value[6] < 1 - 1e-6);
    }
}

static void gauge_changes_the_blocks_but_not_the_response(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const RandomNode node = random_node(true);
        const SwNodeBlocks blocks = blocks_of(&node);
        const SwNodeBlocks other = {sw_node_gauge(&blocks.electric, random_near(4, 1)),
                                    sw_node_gauge(&blocks.magnetic, random_near(-4, 1))};
        CHECK(fabs(other.electric.l.at[0][0] - blocks.electric.l.at[0][0]) > 0.1);
        LinkMatrix s, t;
        response_of(&blocks, &node.phase, s);
        response_of(&other, &node.phase, t);
        check_same(s, t, 1e-12);
    }
}

static void tensors_give_the_response_of_the_blocks(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const RandomNode node = random_node(trial % 2);
        const SwNodeBlocks blocks = blocks_of(&node);
        const SwNodeTensors tensors = tensors_of(&node);
        const SwNodeResponse direct = sw_node_response_of_tensors(&tensors, &node.phase);
        LinkMatrix s, t;
        response_of(&blocks, &node.phase, s);
        sw_node_response_matrix(&direct, t);
        check_same(s, t, 1e-12);
    }
}

// Z0 Y (1 + P) = 1 − P
static void admittance_closed_forms_equal_the_response(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const RandomNode node = random_node(trial % 2);
        const SwNodeBlocks blocks = blocks_of(&node);
        const SwNodeTensors tensors = tensors_of(&node);
        const SwNodeAdmittance admittance = sw_node_admittance(&tensors, &node.phase);
        LinkMatrix s, y;
        response_of(&blocks, &node.phase, s);
        sw_node_admittance_matrix(&admittance, y);
        const SwComplex delay = cexp(-I * node.phase.omega * node.phase.tau);
        for (int i = 0; i < SW_LINKS; i++)
            for (int j = 0; j < SW_LINKS; j++) {
                SwComplex sum = 0;
                for (int k = 0; k < SW_LINKS; k++)
                    sum += SW_Z0 * y[i][k] * ((k == j) + delay * s[k][j]);
                CHECK_NEAR(sum, (i == j) - delay * s[i][j], 1e-10);
            }
    }
}

// The series (5.6) of the real matrices, summed as in (6.7).
static void link_matrices_sum_to_the_response(void) {
    const RandomNode node = random_node(true);
    const SwNodeBlocks blocks = blocks_of(&node);
    const SwNodeMatrices x = sw_node_matrices(&blocks);
    LinkMatrix s, sum;
    response_of(&blocks, &node.phase, s);
    for (int j = 0; j < SW_LINKS; j++) {
        double stub[SW_STUBS];
        for (int i = 0; i < SW_LINKS; i++)
            sum[i][j] = x.k[i][j];
        for (int p = 0; p < SW_STUBS; p++)
            stub[p] = x.m[p][j];
        for (int step = 1; step < 1000; step++) {
            double next[SW_STUBS] = {0};
            const SwComplex delay = cexp(-I * (step * node.phase.omega * node.phase.tau));
            for (int i = 0; i < SW_LINKS * SW_STUBS; i++)
                sum[i / SW_STUBS][j] += delay * x.l[i / SW_STUBS][i % SW_STUBS] * stub[i % SW_STUBS];
            for (int i = 0; i < SW_STUBS * SW_STUBS; i++)
                next[i / SW_STUBS] += x.n[i / SW_STUBS][i % SW_STUBS] * stub[i % SW_STUBS];
            memcpy(stub, next, sizeof stub);
        }
    }
    check_same(s, sum, 1e-10);
}

static double least_eigenvalue_of_n(RandomNode node, double tau) {
    node.phase.tau = tau;
    const SwNodeBlocks blocks = blocks_of(&node);
    double electric[3], magnetic[3];
    sw_mat3_eigenvalues(blocks.electric.n, electric);
    sw_mat3_eigenvalues(blocks.magnetic.n, magnetic);
    CHECK(electric[2] < 1 && magnetic[2] < 1);
    return fmin(electric[0], magnetic[0]);
}

static void stability_bound_is_where_condition_6_1_fails(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const RandomNode node = random_node(false);
        const double bound = sw_node_stability_bound(&node.shape, node.medium.epsilon, node.medium.mu, -1);
        CHECK(least_eigenvalue_of_n(node, 0.999 * bound) > -1);
        CHECK(least_eigenvalue_of_n(node, 1.001 * bound) < -1);
    }
    const SwCellShape cube = {sw_mat3_scalar(1), 1};
    CHECK_NEAR(sw_node_stability_bound(&cube, sw_mat3_scalar(1), sw_mat3_scalar(1), -1) * SW_C0, 0.5, 1e-12);
}

static void printed_equation_a6_holds_only_without_loss(void) {
    for (int lossy = 0; lossy < 2; lossy++) {
        const RandomNode node = random_node(lossy);
        const SwTripleBlocks b = blocks_of(&node).electric;
        const SwMat3 sum = sw_mat3_sum(1, sw_mat3_product(b.l, b.m), 1, sw_mat3_product(b.n, b.n));
        CHECK(lossy ? fabs(sum.at[0][0] - 1) > 1e-3 : fabs(sum.at[0][0] - 1) < 1e-12);
    }
}

// Two Gauss points along each axis integrate the Jacobian exactly.
static void volume_is_that_of_the_trilinear_cell(void) {
    const SwHexahedron cell = random_hexahedron(0.2);
    double volume = 0;
    for (int point = 0; point < 8; point++) {
        SwMat3 jacobian = {0};
        for (int v = 0; v < 8; v++)
            for (int a = 0; a < 3; a++) {
                double slope = v >> a & 1 ? 1 : -1;
                for (int b = 0; b < 3; b++)
                    slope *= b == a ? 1 : 0.5 + ((v ^ point) >> b & 1 ? -0.5 : 0.5) / sqrt(3);
                for (int i = 0; i < 3; i++)
                    jacobian.at[i][a] += slope * cell.vertex[v][i];
            }
        volume += sw_mat3_determinant(jacobian) / 8;
    }
    CHECK_NEAR(sw_cell_shape(&cell).volume / volume, 1, 1e-12);
}

TESTS(response_satisfies_the_model_equation, lossless_node_is_unitary, lossy_node_is_strictly_passive_on_the_fields,
      gauge_changes_the_blocks_but_not_the_response, tensors_give_the_response_of_the_blocks,
      admittance_closed_forms_equal_the_response, link_matrices_sum_to_the_response,
      stability_bound_is_where_condition_6_1_fails, printed_equation_a6_holds_only_without_loss,
      volume_is_that_of_the_trilinear_cell)
