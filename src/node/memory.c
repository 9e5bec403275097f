#include "node/memory.h"

#include "base/constants.h"
#include "network/dense.h"

#include <lapacke.h>
#include <math.h>

// identity · 1 + outer · w wᵀ + cross · [w]
static SwMat3 about_axis(double identity, double outer, double cross, const double w[3]) {
    SwMat3 x = sw_mat3_scalar(identity);
    for (int j = 0; j < 3; j++) {
        double turned[3];
        sw_cross3(w, sw_mat3_scalar(1).at[j], turned);
        for (int i = 0; i < 3; i++)
            x.at[i][j] += outer * w[i] * w[j] + cross * turned[i];
    }
    return x;
}

static SwPoleSystem first_order_system(bool magnetic, SwMat3 a, SwMat3 b, SwMat3 c, SwMat3 d) {
    SwPoleSystem system = {.magnetic = magnetic, .size = 3, .d = d};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            system.a[i][j] = a.at[i][j];
            system.b[i][j] = b.at[i][j];
            system.c[i][j] = c.at[i][j];
        }
    return system;
}

// The states are the polarisation and its rate, scaled alike.
static SwPoleSystem lorentz_system(const SwPole *pole) {
    SwPoleSystem system = {.size = 6};
    for (int i = 0; i < 3; i++) {
        system.a[i][3 + i] = system.b[3 + i][i] = pole->omega;
        system.a[3 + i][i] = -pole->omega;
        system.a[3 + i][3 + i] = -pole->rate;
        system.c[i][3 + i] = pole->strength * pole->omega;
    }
    return system;
}

// Gilbert's equation across the bias b: (α + [b]) dm/dt = ωm h − ω0 m. The state along b is never driven, and decays.
static SwPoleSystem ferrite_system(const SwPole *pole) {
    const double larmor = sqrt(sw_dot3(pole->gyration, pole->gyration)), alpha = pole->rate;
    const double bias[3] = {pole->gyration[0] / larmor, pole->gyration[1] / larmor, pole->gyration[2] / larmor};
    const double scale = 1 / (1 + alpha * alpha);
    const SwMat3 drive =
        about_axis(pole->omega * scale * alpha, -pole->omega * scale * alpha, -pole->omega * scale, bias);
    const SwMat3 turn = about_axis(-larmor * scale * alpha, larmor * (scale * alpha - 1), larmor * scale, bias);
    return first_order_system(true, turn, drive, turn, drive);
}

SwPoleSystem sw_pole_system(const SwPole *pole) {
    const double jump = pole->strength * pole->rate;
    switch (pole->kind) {
    case SW_POLE_DEBYE:
        return first_order_system(false, sw_mat3_scalar(-pole->rate), sw_mat3_scalar(pole->rate), sw_mat3_scalar(-jump),
                                  sw_mat3_scalar(jump));
    case SW_POLE_LORENTZ:
        return lorentz_system(pole);
    case SW_POLE_PLASMA:
        return first_order_system(false, about_axis(-pole->rate, 0, 1, pole->gyration), sw_mat3_scalar(pole->omega),
                                  sw_mat3_scalar(pole->omega), sw_mat3_scalar(0));
    default:
        return ferrite_system(pole);
    }
}

// With R = (1 − τA/2)⁻¹: N = 2R − 1, M = τRB/2 and L = CR. What acts within the step, D + CM, goes into `at_once`.
static bool discretise(const SwPoleSystem *system, double tau, SwMemoryStub *stub, SwMat3 *at_once) {
    const int size = system->size;
    SwComplex a[SW_POLE_STATES * SW_POLE_STATES], r[SW_POLE_STATES * SW_POLE_STATES];
    for (int i = 0; i < size * size; i++) {
        r[i] = i / size == i % size;
        a[i] = r[i] - tau / 2 * system->a[i / size][i % size];
    }
    if (!sw_dense_solve(size, a, size, r))
        return false;
    *stub = (SwMemoryStub){.magnetic = system->magnetic, .size = size};
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            const double entry = creal(r[i * size + j]);
            stub->n[i][j] = 2 * entry - (i == j);
            for (int p = 0; p < 3; p++) {
                stub->m[i][p] += tau / 2 * entry * system->b[j][p];
                stub->l[p][j] += system->c[p][i] * entry;
            }
        }
    *at_once = system->d;
    for (int i = 0; i < 9 * size; i++)
        at_once->at[i % 3][i / 3 % 3] += system->c[i % 3][i / 9] * stub->m[i / 9][i / 3 % 3];
    return true;
}

SwStatus sw_memory_create(SwPool *pool, const SwNodeMedium *medium, int count, const SwPoleSystem *systems, double tau,
                          SwMemory *memory, SwError *error) {
    *memory = (SwMemory){.medium = *medium, .stub_count = count};
    SW_ALLOC(pool, memory->stubs, count);
    for (int k = 0; k < count; k++) {
        SwMat3 at_once, *kappa = systems[k].magnetic ? &memory->medium.kappa_m : &memory->medium.kappa_e;
        if (!discretise(&systems[k], tau, &memory->stubs[k], &at_once))
            SW_FAIL(SW_FAILED, "a pole of a material grows within one time step");
        *kappa = sw_mat3_sum(1, *kappa, systems[k].magnetic ? SW_MU0 : SW_EPS0, at_once);
        memory->state_count += systems[k].size;
    }
    return SW_OK;
}

// Steps one stub's states, and adds its current for the next step to `current`.
static void step_stub(const SwMemoryStub *stub, const double field[3], double *w, double current[3]) {
    double x[SW_POLE_STATES];
    for (int i = 0; i < stub->size; i++)
        x[i] = w[i] + sw_dot3(stub->m[i], field);
    for (int i = 0; i < stub->size; i++) {
        w[i] = sw_dot3(stub->m[i], field);
        for (int j = 0; j < stub->size; j++)
            w[i] += stub->n[i][j] * x[j];
        for (int p = 0; p < 3; p++)
            current[p] += stub->l[p][i] * x[i];
    }
}

// The memory is a deflection, and D follows the same N as the node's stubs, so these can carry it (5.10).
static void step_node(const SwMemory *memory, const SwDeflectedNode *node, double *state) {
    double in[SW_LINKS], out[SW_LINKS], *w = state + SW_LINKS + SW_STUBS;
    SW_LINKS_TO_TRIPLES(state, in);
    sw_node_step(&node->blocks, state + SW_LINKS, state, state);
    SW_LINKS_TO_TRIPLES(state, out);
    const SwMat3 *to_field = &node->frame.field_per_volt;
    for (int k = 0; k < memory->stub_count; w += memory->stubs[k++].size) {
        const int magnetic = memory->stubs[k].magnetic, first = 3 * magnetic;
        const SwMat3 to_stub = sw_mat3_product(node->inverse[magnetic], sw_mat3_transpose(*to_field));
        double field[3], current[3] = {0};
        for (int i = 0; i < 3; i++)
            field[i] =
                sw_dot3(to_field->at[i], in + first) + (1 - 2 * magnetic) * sw_dot3(to_field->at[i], out + first);
        step_stub(&memory->stubs[k], field, w, current);
        for (int p = 0; p < 3; p++)
            state[SW_LINKS + first + p] -= node->frame.volume / SW_C0 * sw_dot3(to_stub.at[p], current);
    }
}

SwStatus sw_memory_operator(SwPool *pool, const SwMemory *memory, const SwCellShape *shape, double tau, int *size,
                            double **matrix, SwError *error) {
    SW_SCRATCH(scratch);
    const SwDeflectedNode node = sw_deflected_node(shape, &memory->medium, tau);
    const int n = *size = SW_LINKS + SW_STUBS + memory->state_count;
    double *state;
    SW_ALLOC(&scratch, state, n);
    SW_ALLOC(pool, *matrix, n * n);
    for (int column = 0; column < n; column++) {
        for (int row = 0; row < n; row++)
            state[row] = row == column; // (5.7)
        step_node(memory, &node, state);
        for (int row = 0; row < n; row++)
            (*matrix)[row * n + column] = state[row];
    }
    return SW_OK;
}

SwStatus sw_memory_radius(const SwMemory *memory, const SwCellShape *shape, double tau, double *radius,
                          SwError *error) {
    SW_SCRATCH(scratch);
    int size;
    double *matrix, *real, *imaginary;
    SW_TRY(sw_memory_operator(&scratch, memory, shape, tau, &size, &matrix, error));
    const int stubs = size - SW_LINKS;
    SW_ALLOC(&scratch, real, stubs);
    SW_ALLOC(&scratch, imaginary, stubs);
    // Read by columns, the block is Nᵀ, which has the same eigenvalues.
    if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', stubs, matrix + SW_LINKS * (size + 1), size, real, imaginary, NULL, 1,
                      NULL, 1) != 0)
        SW_FAIL(SW_FAILED, "the eigenvalues of a node's stubs were not found");
    *radius = 0;
    for (int i = 0; i < stubs; i++)
        *radius = fmax(*radius, hypot(real[i], imaginary[i]));
    return SW_OK;
}
