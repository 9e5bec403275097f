#include "stepping.h"

#define CAVITY(filling)                                                       \
    "units: mm\nfrequency: [10 GHz]\nmaterials: {filling: {" filling "}}\n"   \
    "solids:\n  - {material: air, box: {x: [0, 8], y: [0, 6], z: [0, 10]}}\n" \
    "  - {material: filling, box: {x: [0, 8], y: [0, 6], z: [0, 4]}}\n"

static void noise(void *context, const SwNodeView *view, SwFieldPair *current) {
    (void)context;
    for (int i = 0; i < 3; i++) {
        current->electric[i] = 1e3 * sw_noise(6 * view->cell + i);
        current->magnetic[i] = 4e5 * sw_noise(6 * view->cell + 3 + i);
    }
}

// One step with a different current in every node, which excites all that the mesh can carry.
static void strike(const Rig *rig) {
    bool *active = sw_pool_alloc(pool, rig->mesh.cell_count, sizeof *active);
    CHECK(active);
    memset(active, true, rig->mesh.cell_count);
    deflect_all(rig, noise, NULL, active);
    sw_engine_step(rig->engine, -1, 0);
    memset(active, false, rig->mesh.cell_count);
}

static void step(const Rig *rig, int count) {
    for (int i = 0; i < count; i++)
        sw_engine_step(rig->engine, -1, 0);
}

static void lossless_cavity_keeps_its_energy(void) {
    const Rig *rig = make_rig(CAVITY("epsilon: [2, 3, 4], mu: 1.5"), (RigOptions){.divisions = 1, .skew = 2e-4});
    strike(rig);
    const double start = sw_engine_energy(rig->engine);
    CHECK(start > 0 && rig->mesh.cell_count > 8);
    for (int part = 0; part < 10; part++) {
        step(rig, 10000);
        CHECK_NEAR(sw_engine_energy(rig->engine) / start, 1, 1e-10);
    }
}

// Waves and stubs, node by node, with the dense operator K + L + M + N of each.
typedef struct {
    int size;
    double *matrix, *state, *next;
} PlainNode;

static void step_plainly(const Rig *rig, PlainNode *nodes) {
    for (PlainNode *node = nodes; node < nodes + rig->mesh.cell_count; node++)
        for (int i = 0; i < node->size; i++) {
            node->next[i] = 0;
            for (int j = 0; j < node->size; j++)
                node->next[i] += node->matrix[i * node->size + j] * node->state[j];
        }
    for (int c = 0; c < rig->mesh.cell_count; c++) {
        memcpy(nodes[c].state, nodes[c].next, nodes[c].size * sizeof(double));
        for (int link = 0; link < SW_LINKS; link++) {
            int sign = -1, from = SW_LINKS * c + link;
            if (rig->mesh.cells[c].side[link / 2].neighbour >= 0)
                from = sw_mesh_matching_link(&rig->mesh, c, link, &sign);
            nodes[c].state[link] = sign * nodes[from / SW_LINKS].next[from % SW_LINKS];
        }
    }
}

// The deflection's D of the first step, carried by the stubs.
static PlainNode struck_node(const Rig *rig, int cell) {
    const SwMemory *memory = &rig->process.media.items[rig->process.media.of_node[cell]];
    const SwCellShape *shape = &rig->system.kinds[rig->system.kind[cell]].shape;
    PlainNode node;
    CHECK_OK(sw_memory_operator(pool, memory, shape, rig->system.tau, &node.size, &node.matrix, error));
    node.state = sw_pool_alloc(pool, 2 * node.size, sizeof(double));
    CHECK(node.state);
    node.next = node.state + node.size;
    SwDeflectedNode alone = sw_deflected_node(shape, &memory->medium, rig->system.tau);
    SwFieldPair current;
    double j[SW_STUBS];
    noise(NULL, &(SwNodeView){.cell = cell}, &current);
    sw_node_currents(&alone.frame, &current, j);
    for (int p = 0; p < SW_STUBS; p++)
        node.state[SW_LINKS + p] = -sw_dot3(alone.inverse[p / 3].at[p % 3], j + p / 3 * 3);
    return node;
}

static void engine_steps_the_paper_s_process(void) {
    for (int skewed = 0; skewed < 2; skewed++) {
        const Rig *rig = make_rig(CAVITY("epsilon: 2, conductivity: 0.3, debye: {delta_epsilon: 2, frequency: 9 GHz}, "
                                         "lorentz: {delta_epsilon: 1, frequency: 30 GHz}, "
                                         "ferrite: {saturation: 1400 G, bias: [300 Oe, 0, 900 Oe], damping: 0.01}"),
                                  (RigOptions){.divisions = 1, .skew = skewed * 1e-4});
        PlainNode *nodes = sw_pool_alloc(pool, rig->mesh.cell_count, sizeof *nodes);
        CHECK(nodes);
        for (int c = 0; c < rig->mesh.cell_count; c++)
            nodes[c] = struck_node(rig, c);
        strike(rig);
        step(rig, 59);
        for (int i = 0; i < 60; i++)
            step_plainly(rig, nodes);
        double largest = 0;
        for (int link = 0; link < SW_LINKS * rig->mesh.cell_count; link++) {
            double voltage, current;
            sw_engine_link(rig->engine, link, &voltage, &current);
            CHECK_NEAR((voltage + SW_Z0 * current) / 2, nodes[link / SW_LINKS].state[link % SW_LINKS], 1e-12);
            largest = fmax(largest, fabs(voltage));
        }
        CHECK(largest > 1e-3);
    }
}

static void check_same_fields(const Rig *a, const Rig *b, double tolerance) {
    double largest = 0;
    for (int c = 0; c < a->mesh.cell_count; c++)
        for (int i = 0; i < 3; i++) {
            CHECK_NEAR(sw_engine_fields(a->engine, c).electric[i], sw_engine_fields(b->engine, c).electric[i],
                       tolerance);
            largest = fmax(largest, fabs(sw_engine_fields(a->engine, c).electric[i]));
        }
    CHECK(largest > 1);
}

// 0.4 S/m in the lower part, for the mean of the field before and after the step.
static void conduct(void *context, const SwNodeView *view, SwFieldPair *current) {
    const Rig *rig = context;
    for (int i = 0; i < 3 && rig->system.centre[view->cell][2] < 4e-3; i++)
        current->electric[i] = (view->before.electric[i] + view->free.electric[i]) / (2 / 0.4 - view->e_per_j.at[i][i]);
}

static void conductivity_by_deflection_gives_the_lossy_mesh(void) {
    const Rig *lossy = make_rig(CAVITY("epsilon: 2, conductivity: 0.4"), (RigOptions){.divisions = 1});
    Rig *deflected = make_rig(CAVITY("epsilon: 2"), (RigOptions){.divisions = 1});
    CHECK(lossy->mesh.cell_count == deflected->mesh.cell_count);
    deflect_all(deflected, conduct, deflected, NULL);
    strike(lossy);
    strike(deflected);
    const double start = sw_engine_energy(lossy->engine);
    step(lossy, 200);
    step(deflected, 200);
    CHECK(sw_engine_energy(lossy->engine) < 0.9 * start);
    check_same_fields(lossy, deflected, 1e-9);
}

static void threads_change_nothing(void) {
    const Rig *one = make_rig(CAVITY("epsilon: 2"), (RigOptions){.divisions = 12, .threads = 1});
    const Rig *two = make_rig(CAVITY("epsilon: 2"), (RigOptions){.divisions = 12, .threads = 2});
    CHECK(one->mesh.cell_count > 6400); // or the second thread stays idle
    strike(one);
    strike(two);
    step(one, 10);
    step(two, 10);
    check_same_fields(one, two, 0);
}

TESTS(lossless_cavity_keeps_its_energy, engine_steps_the_paper_s_process,
      conductivity_by_deflection_gives_the_lossy_mesh, threads_change_nothing)
