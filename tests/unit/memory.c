#include "node/memory.h"
#include "network/dense.h"
#include "random_node.h"

// Rates and frequencies of the order of 1/τ, where a wrong discretisation would show most.
static SwPole random_pole(SwPoleKind kind, bool lossy, bool biased, double tau) {
    SwPole pole = {.kind = kind, .strength = random_uniform(1, 5), .omega = random_uniform(0.1, 3) / tau};
    pole.rate = lossy * random_uniform(0.05, 1) / (kind == SW_POLE_FERRITE ? 1 : tau);
    for (int i = 0; i < 3; i++)
        pole.gyration[i] = biased * random_uniform(-1, 1) / tau;
    return pole;
}

static SwMemory memory_of(const RandomNode *node, int count, const SwPole *poles) {
    SwPoleSystem systems[4];
    for (int k = 0; k < count; k++)
        systems[k] = sw_pole_system(&poles[k]);
    SwMemory memory;
    CHECK_OK(sw_memory_create(pool, &node->medium, count, systems, node->phase.tau, &memory, error));
    return memory;
}

// K + L (ζ − N)⁻¹ M against the node that the frequency domain makes from the material's tensors.
static void check_response(const RandomNode *node, const SwMemory *memory, const SwMaterial *material) {
    int size;
    double *s;
    CHECK_OK(sw_memory_operator(pool, memory, &node->shape, node->phase.tau, &size, &s, error));
    const int n = size - SW_LINKS;
    SwComplex *loop = sw_pool_alloc(pool, n * n, sizeof *loop), *x = sw_pool_alloc(pool, n * SW_LINKS, sizeof *x);
    CHECK(loop && x);
    for (int i = 0; i < n; i++) {
        const double *row = s + (SW_LINKS + i) * size;
        for (int j = 0; j < n; j++)
            loop[i * n + j] = (i == j) * cexp(I * node->phase.omega * node->phase.tau) - row[SW_LINKS + j];
        for (int j = 0; j < SW_LINKS; j++)
            x[i * SW_LINKS + j] = row[j];
    }
    CHECK(sw_dense_solve(n, loop, SW_LINKS, x));
    const SwMedium medium = sw_material_medium(material, node->phase.warped);
    const SwNodeTensors tensors = sw_node_tensors(&node->shape, &medium, (const double[]){1, 1, 1});
    const SwNodeResponse response = sw_node_response_of_tensors(&tensors, &node->phase);
    SwComplex expected[SW_LINKS][SW_LINKS];
    sw_node_response_matrix(&response, expected);
    for (int i = 0; i < SW_LINKS; i++)
        for (int j = 0; j < SW_LINKS; j++) {
            SwComplex sum = s[i * size + j];
            for (int k = 0; k < n; k++)
                sum += s[i * size + SW_LINKS + k] * x[k * SW_LINKS + j];
            CHECK_NEAR(sum, expected[i][j], 1e-10);
        }
}

static void check_kinds(int count, const SwPoleKind *kinds, bool lossy, bool biased) {
    for (int trial = 0; trial < 20; trial++) {
        const RandomNode node = random_node(lossy && trial % 2);
        SwPole poles[4];
        for (int k = 0; k < count; k++)
            poles[k] = random_pole(kinds[k], lossy, biased, node.phase.tau);
        const SwMemory memory = memory_of(&node, count, poles);
        check_response(&node, &memory,
                       &(SwMaterial){.epsilon = node.medium.epsilon,
                                     .mu = node.medium.mu,
                                     .conductivity = node.medium.kappa_e,
                                     .magnetic_conductivity = node.medium.kappa_m,
                                     .pole_count = count,
                                     .poles = poles});
        // A lossless pole alone lies on the unit circle; in the node, the links draw its energy off.
        double radius;
        CHECK_OK(sw_memory_radius(&memory, &node.shape, node.phase.tau, &radius, error));
        CHECK(radius < 1 - 1e-9);
    }
}

static void debye(void) {
    check_kinds(1, (SwPoleKind[]){SW_POLE_DEBYE}, true, false);
}

static void lorentz(void) {
    check_kinds(1, (SwPoleKind[]){SW_POLE_LORENTZ}, true, false);
    check_kinds(1, (SwPoleKind[]){SW_POLE_LORENTZ}, false, false);
}

static void drude_london_and_magnetised_plasma(void) {
    for (int variant = 0; variant < 4; variant++)
        check_kinds(1, (SwPoleKind[]){SW_POLE_PLASMA}, variant % 2, variant / 2);
}

static void ferrite(void) {
    check_kinds(1, (SwPoleKind[]){SW_POLE_FERRITE}, true, true);
    check_kinds(1, (SwPoleKind[]){SW_POLE_FERRITE}, false, true);
}

static void all_kinds_together(void) {
    check_kinds(4, (SwPoleKind[]){SW_POLE_DEBYE, SW_POLE_FERRITE, SW_POLE_LORENTZ, SW_POLE_PLASMA}, true, true);
}

static void medium_with_gain_breaks_condition_6_1(void) {
    const RandomNode node = random_node(false);
    const SwPole gain = {
        .kind = SW_POLE_LORENTZ, .strength = 0.1, .omega = 1 / node.phase.tau, .rate = -0.5 / node.phase.tau};
    const SwMemory memory = memory_of(&node, 1, &gain);
    double radius;
    CHECK_OK(sw_memory_radius(&memory, &node.shape, node.phase.tau, &radius, error));
    CHECK(radius > 1.01);
}

TESTS(debye, lorentz, drude_london_and_magnetised_plasma, ferrite, all_kinds_together,
      medium_with_gain_breaks_condition_6_1)
