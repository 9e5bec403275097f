#include "node/deflection.h"
#include "random_node.h"

static void random_waves(double in[SW_LINKS]) {
    for (int i = 0; i < SW_LINKS; i++)
        in[i] = random_uniform(-1, 1);
}

// Non-linear, with memory, dependent on time, and coupling E with H. It keeps the last currents in its context.
static void unruly(void *context, const SwNodeView *view, SwFieldPair *current) {
    SwFieldPair *last = context;
    for (int i = 0; i < 3; i++) {
        current->electric[i] = 300 * tanh(view->before.magnetic[(i + 1) % 3]) + 0.5 * last->electric[i];
        current->magnetic[i] = 1e5 * sin(view->before.electric[i] / 100 + view->time / view->tau);
    }
    *last = *current;
}

// ψ0 z^p(t) = φ0 z^n(t + τ/2) + φ1 z^n(t − τ/2) + J (7.13), from the waves alone.
static void deflected_node_satisfies_the_perturbed_equation(void) {
    for (int trial = 0; trial < 20; trial++) {
        const RandomNode random = random_node(trial % 2);
        const SwNodeLaws laws = sw_node_laws(&random.shape, &random.medium, random.phase.tau);
        const SwMat3 inverse = sw_mat3_inverse(random.shape.b);
        SwDeflectedNode node = sw_deflected_node(&random.shape, &random.medium, random.phase.tau);
        SwFieldPair current = {0};
        double last_out[SW_LINKS] = {0}, last_u[SW_STUBS] = {0}, largest = 0;
        for (int step = 0; step < 100; step++) {
            double in[SW_LINKS], out[SW_LINKS], a[SW_LINKS], b[SW_LINKS], u[SW_STUBS];
            random_waves(in);
            sw_deflected_node_step(&node, unruly, &current, in, out);
            SW_LINKS_TO_TRIPLES(in, a);
            SW_LINKS_TO_TRIPLES(out, b);
            for (int p = 0; p < SW_STUBS; p++)
                u[p] = p < 3 ? a[p] + b[p] : a[p] - b[p];
            for (int p = 0; p < 3; p++) {
                const double j = SW_Z0 * random.shape.volume / 2 * sw_dot3(inverse.at[p], current.electric);
                const double m = -random.shape.volume / 2 * sw_dot3(inverse.at[p], current.magnetic);
                CHECK_NEAR(sw_dot3(laws.electric.plus.at[p], u) + sw_dot3(laws.electric.minus.at[p], last_u) + j,
                           a[p] - last_out[p], 1e-11);
                CHECK_NEAR(sw_dot3(laws.magnetic.plus.at[p], u + 3) + sw_dot3(laws.magnetic.minus.at[p], last_u + 3) +
                               m,
                           a[3 + p] + last_out[3 + p], 1e-11);
                largest = fmax(largest, fmin(fabs(j), fabs(m)));
            }
            memcpy(last_out, b, sizeof b);
            memcpy(last_u, u, sizeof u);
        }
        CHECK(largest > 0.01);
    }
}

// j = κ (before + after) / 2, with after = free + response · j.
static void ohm(SwMat3 kappa, SwMat3 response, const double before[3], const double free[3], double j[3]) {
    const SwMat3 law = sw_mat3_inverse(sw_mat3_sum(2, sw_mat3_inverse(kappa), -1, response));
    for (int i = 0; i < 3; i++)
        j[i] = sw_dot3(law.at[i], before) + sw_dot3(law.at[i], free);
}

static void conduct(void *context, const SwNodeView *view, SwFieldPair *current) {
    const SwNodeMedium *medium = context;
    ohm(medium->kappa_e, view->e_per_j, view->before.electric, view->free.electric, current->electric);
    ohm(medium->kappa_m, view->h_per_m, view->before.magnetic, view->free.magnetic, current->magnetic);
}

static void conductivity_by_deflection_gives_the_lossy_node(void) {
    for (int trial = 0; trial < 20; trial++) {
        RandomNode random = random_node(true);
        const SwNodeMedium lossless = {.epsilon = random.medium.epsilon, .mu = random.medium.mu};
        SwDeflectedNode deflected = sw_deflected_node(&random.shape, &lossless, random.phase.tau);
        SwDeflectedNode lossy = sw_deflected_node(&random.shape, &random.medium, random.phase.tau);
        for (int step = 0; step < 100; step++) {
            double in[SW_LINKS], out[SW_LINKS], expected[SW_LINKS];
            random_waves(in);
            sw_deflected_node_step(&deflected, conduct, &random.medium, in, out);
            sw_node_step(&lossy.blocks, lossy.stub, in, expected);
            for (int i = 0; i < SW_LINKS; i++)
                CHECK_NEAR(out[i], expected[i], 1e-12);
        }
    }
}

// Uniform E and H put U = E·p and I = ±H·p' on the links (7.10); once steady, the node shows those fields.
static void node_shows_the_uniform_fields_on_its_faces(void) {
    const SwHexahedron cell = random_hexahedron(0);
    const SwCellShape shape = sw_cell_shape(&cell);
    const SwNodeMedium vacuum = {.epsilon = sw_mat3_scalar(1), .mu = sw_mat3_scalar(1)};
    const double e[3] = {300, -100, 200}, h[3] = {0.5, 1, -2};
    const double tau = sw_node_stability_bound(&shape, vacuum.epsilon, vacuum.mu, -1) / 2;
    double in[SW_LINKS], out[SW_LINKS];
    for (int link = 0; link < SW_LINKS; link++) {
        double p[3], other[3];
        sw_link_vector(&cell, link, p);
        sw_link_vector(&cell, link ^ 1, other);
        const double inward = (link / 2 % 2 ? -1 : 1) * (link % 2 ? -1 : 1); // (7.11)
        in[link] = (sw_dot3(e, p) + SW_Z0 * inward * sw_dot3(h, other)) / 2;
    }
    SwDeflectedNode node = sw_deflected_node(&shape, &vacuum, tau);
    for (int step = 0; step < 1000; step++)
        sw_deflected_node_step(&node, NULL, NULL, in, out);
    for (int i = 0; i < 3; i++) {
        CHECK_NEAR(node.fields.electric[i], e[i], 1e-8);
        CHECK_NEAR(node.fields.magnetic[i], h[i], 1e-10);
    }
}

TESTS(deflected_node_satisfies_the_perturbed_equation, conductivity_by_deflection_gives_the_lossy_node,
      node_shows_the_uniform_fields_on_its_faces)
