// The node as C programs see it.
#include "check.h"
#include "stubwave.h"

enum { LINKS = STUBWAVE_LINKS, STUBS = STUBWAVE_STUBS };

static const double light = 299792458, side = 1e-3, tau = 1e-13;

static StubwaveCell cube(double skew) {
    StubwaveCell cell = {0};
    for (int i = 0; i < 3; i++) {
        cell.epsilon[i][i] = cell.mu[i][i] = 1;
        for (int v = 0; v < 8; v++)
            cell.vertex[v][i] = side * ((v >> i & 1) + random_uniform(-skew, skew));
    }
    return cell;
}

static StubwaveNode *node_of(const StubwaveCell *cell) {
    StubwaveNode *node;
    CHECK(stubwave_node_create(cell, tau, &node, NULL) == STUBWAVE_OK);
    return node;
}

static void random_waves(double in[LINKS]) {
    for (int i = 0; i < LINKS; i++)
        in[i] = random_uniform(-1, 1);
}

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void a_vacuum_cube_is_stable_to_half_its_crossing_time(void) {
    const StubwaveCell cell = cube(0);
    double bound;
    CHECK(stubwave_cell_stability_bound(&cell, &bound, NULL) == STUBWAVE_OK);
    CHECK_NEAR(bound * light / side, 0.5, 1e-9);
}

static void the_matrices_step_as_the_node_does(void) {
    const StubwaveCell cell = cube(0.1);
    StubwaveNode *node = node_of(&cell);
    StubwaveNodeMatrices m;
    stubwave_node_matrices(node, &m);
    double stubs[STUBS] = {0};
    for (int step = 0; step < 10; step++) {
        double in[LINKS], out[LINKS], next[STUBS];
        random_waves(in);
        stubwave_node_step(node, NULL, NULL, in, out);
        for (int i = 0; i < LINKS; i++)
            CHECK_NEAR(out[i], dot(m.k[i], in, LINKS) + dot(m.l[i], stubs, STUBS), 1e-12);
        for (int i = 0; i < STUBS; i++)
            next[i] = dot(m.m[i], in, LINKS) + dot(m.n[i], stubs, STUBS);
        memcpy(stubs, next, sizeof stubs);
    }
    stubwave_node_free(node);
}

static void the_response_is_the_transform_of_the_impulse_response(void) {
    StubwaveCell cell = cube(0.1);
    for (int i = 0; i < 3; i++) {
        cell.kappa_e[i][i] = 5;
        cell.kappa_m[i][i] = 5e5;
    }
    StubwaveNode *node = node_of(&cell);
    const double frequency = 2e10;
    StubwaveComplex response[LINKS][LINKS];
    CHECK(stubwave_node_response(node, frequency, response, NULL) == STUBWAVE_OK);
    SwComplex sum[LINKS] = {0};
    for (int step = 0; step < 1000; step++) {
        double waves[LINKS] = {[3] = step == 0};
        stubwave_node_step(node, NULL, NULL, waves, waves);
        for (int i = 0; i < LINKS; i++)
            sum[i] += waves[i] * cexp(-2 * M_PI * I * frequency * tau * step);
    }
    for (int i = 0; i < LINKS; i++)
        CHECK_NEAR(response[i][3].re + I * response[i][3].im, sum[i], 1e-10);
    CHECK(stubwave_node_response(node, 1 / tau, response, NULL) == STUBWAVE_BAD_INPUT);
    stubwave_node_free(node);
}

// Ohm's law on the mean of the fields before and after; in a cube the responses are diagonal.
static void conduct(void *context, const StubwaveNodeView *view, StubwaveFields *current) {
    const StubwaveCell *cell = context;
    for (int i = 0; i < 3; i++) {
        current->electric[i] = (view->before.electric[i] + view->unperturbed.electric[i]) /
                               (2 / cell->kappa_e[i][i] - view->e_per_j[i][i]);
        current->magnetic[i] = (view->before.magnetic[i] + view->unperturbed.magnetic[i]) /
                               (2 / cell->kappa_m[i][i] - view->h_per_m[i][i]);
    }
}

static void deflection_by_ohms_law_gives_the_lossy_node(void) {
    StubwaveCell cell = cube(0);
    StubwaveNode *deflected = node_of(&cell);
    for (int i = 0; i < 3; i++) {
        cell.kappa_e[i][i] = 2 + i;
        cell.kappa_m[i][i] = 1e5 * (3 - i);
    }
    StubwaveNode *lossy = node_of(&cell);
    for (int step = 0; step < 50; step++) {
        double in[LINKS], out[LINKS], expected[LINKS];
        random_waves(in);
        stubwave_node_step(deflected, conduct, &cell, in, out);
        stubwave_node_step(lossy, NULL, NULL, in, expected);
        for (int i = 0; i < LINKS; i++)
            CHECK_NEAR(out[i], expected[i], 1e-12);
    }
    stubwave_node_free(deflected);
    stubwave_node_free(lossy);
}

static void check_refused(const StubwaveCell *cell, double step, const char *words) {
    StubwaveNode *node;
    StubwaveError refusal;
    CHECK(stubwave_node_create(cell, step, &node, &refusal) == STUBWAVE_BAD_INPUT);
    CHECK(!node && strstr(refusal.message, words));
}

static void bad_cells_and_steps_are_refused(void) {
    StubwaveCell cell = cube(0);
    check_refused(&cell, side / light, "stability bound");
    cell.kappa_m[1][1] = -1;
    check_refused(&cell, tau, "kappa_m must be positive semi-definite");
    cell.mu[2][2] = 0;
    check_refused(&cell, tau, "mu must be positive definite");
    cell.epsilon[0][1] = 0.1;
    check_refused(&cell, tau, "epsilon must be finite and symmetric");
    cell.vertex[7][0] = -side;
    check_refused(&cell, tau, "convex");
}

TESTS(a_vacuum_cube_is_stable_to_half_its_crossing_time, the_matrices_step_as_the_node_does,
      the_response_is_the_transform_of_the_impulse_response, deflection_by_ohms_law_gives_the_lossy_node,
      bad_cells_and_steps_are_refused)
