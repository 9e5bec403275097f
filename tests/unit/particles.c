#include "node/particles.h"
#include "stepping.h"
#include "transient/fluid.h"

#define CHARGE 1.602176634e-19
#define MASS 9.1093837015e-31

// Between two plates across z. The magnetic side walls make it part of an endless slab.
#define PLATES(particles, top)                                                           \
    "units: mm\nfrequency: [10 GHz]\nmaterials: {cloud: {particles: {" particles "}}}\n" \
    "boundaries: {x: pmc, y: pmc}\n"                                                     \
    "solids:\n  - {material: cloud, box: {x: [0, 4], y: [0, 4], z: [0, " top "]}}\n"
#define GAP "  - {material: air, box: {x: [0, 4], y: [0, 4], z: [4, 12]}}\n"

static const SwParticles electrons = {.charge = -CHARGE, .mass = MASS};

static SwFluid *add_fluid(const Rig *rig) {
    int material = 0;
    while (!rig->model.materials[material].particles)
        material++;
    SwFluid *fluid;
    CHECK_OK(sw_fluid_create(pool, &rig->system, material, &fluid, error));
    const SwDeflection deflection = sw_fluid_deflection(fluid);
    CHECK_OK(sw_engine_deflect(pool, rig->engine, &deflection, error));
    return fluid;
}

static void step(const Rig *rig, SwFluid *fluid) {
    sw_engine_step(rig->engine, -1, 0);
    sw_fluid_transport(fluid);
}

static int middle_cell(const Rig *rig) {
    int best = 0;
    double least = INFINITY;
    for (int c = 0; c < rig->mesh.cell_count; c++) {
        const double *x = rig->system.centre[c], distance = fabs(x[0] - 2e-3) + fabs(x[1] - 2e-3) + fabs(x[2] - 6e-3);
        best = distance < least ? c : best;
        least = fmin(least, distance);
    }
    return best;
}

static double speed(const double v[3]) {
    return sqrt(sw_dot3(v, v));
}

// (7.19) as printed: v += τ M⁻¹ F, with the mass matrix (7.4) and the force (7.2).
static void printed_push(const SwParticles *particles, const double e[3], const double b[3], double tau, double v[3]) {
    const double mass = particles->mass / sqrt(1 - sw_dot3(v, v) / (SW_C0 * SW_C0));
    SwMat3 matrix = sw_mat3_scalar(mass);
    double force[3];
    sw_cross3(v, b, force);
    for (int i = 0; i < 3; i++) {
        force[i] = particles->charge * (e[i] + force[i]) - particles->collision_rate * mass * v[i];
        for (int j = 0; j < 3; j++)
            matrix.at[i][j] += mass * v[i] * v[j] / (SW_C0 * SW_C0 - sw_dot3(v, v));
    }
    const SwMat3 inverse = sw_mat3_inverse(matrix);
    for (int i = 0; i < 3; i++)
        v[i] += tau * sw_dot3(inverse.at[i], force);
}

static void small_step_accelerates_by_the_mass_matrix(void) {
    for (int trial = 0; trial < 100; trial++) {
        SwParticles particles = electrons;
        particles.collision_rate = random_uniform(0, 1e10);
        double start[3], printed[3], v[3], e[3], b[3], momentum[3];
        for (int i = 0; i < 3; i++) {
            start[i] = printed[i] = random_uniform(-0.55, 0.55) * SW_C0;
            e[i] = random_uniform(-3e7, 3e7);
            b[i] = random_uniform(-0.1, 0.1);
        }
        sw_particle_momentum(start, momentum);
        sw_particle_push(&particles, e, b, 1e-16, momentum);
        sw_particle_velocity(momentum, v);
        printed_push(&particles, e, b, 1e-16, printed);
        const double change[3] = {printed[0] - start[0], printed[1] - start[1], printed[2] - start[2]};
        for (int i = 0; i < 3; i++)
            CHECK_NEAR(v[i] - start[i], change[i], 1e-4 * speed(change));
    }
}

static void printed_velocity_step_gains_energy_and_passes_c(void) {
    const double none[3] = {0}, b[3] = {0, 0, 1}, strong[3] = {3e9, 0, 0};
    double v[3] = {0.5 * SW_C0, 0, 0}, momentum[3];
    sw_particle_momentum(v, momentum);
    for (int i = 0; i < 1000; i++) {
        printed_push(&electrons, none, b, 2e-13, v);
        sw_particle_push(&electrons, none, b, 2e-13, momentum);
    }
    CHECK(speed(v) > 0.7 * SW_C0);
    sw_particle_velocity(momentum, v);
    CHECK_NEAR(speed(v) / SW_C0, 0.5, 1e-12);
    double resting[3] = {0};
    printed_push(&electrons, strong, none, 1e-12, resting);
    CHECK(speed(resting) > SW_C0);
}

// The printed transport, on a ring of cells with the Courant numbers `flow`: q = Q + τ Σ J_in, J_out = −J_in + q v·f/V.
// Its last line takes Q back to where it was, as the faces' f add up to zero. Returns Σ|q| / ΣQ, which should stay 1.
static double printed_transport(double mean, double swing, int steps) {
    enum { CELLS = 32 };
    double right[CELLS] = {0}, left[CELLS] = {0}, sum = 0;
    for (int n = 0; n < steps; n++) {
        double new_right[CELLS], new_left[CELLS];
        sum = 0;
        for (int i = 0; i < CELLS; i++) {
            const double from_left = right[(i + CELLS - 1) % CELLS], from_right = left[(i + 1) % CELLS];
            const double q = (i < CELLS / 4) + from_left - from_right,
                         flow = mean + swing * sin(2 * SW_PI * (i + 0.3) / CELLS);
            new_right[i] = q * flow - from_right;
            new_left[i] = q * flow - from_left;
            sum += fabs(q) / (CELLS / 4.0);
        }
        memcpy(right, new_right, sizeof right);
        memcpy(left, new_left, sizeof left);
    }
    return sum;
}

static void printed_transport_turns_negative_and_grows(void) {
    CHECK_NEAR(printed_transport(0, 0, 100), 1, 1e-12);
    CHECK(printed_transport(0.1, 0, 200) > 1.2);
    CHECK(printed_transport(0, 0.1, 2000) > 10);
    CHECK(printed_transport(0, 0.1, 20000) > 100);
}

// A fast cloud in a tilted magnetic field, on skewed cells: it spreads into the vacuum, and some reaches the walls.
static void charge_is_conserved_and_keeps_its_sign(void) {
    const Rig *rig = make_rig(PLATES("density: 1e18, velocity: [3e7, 0, 2e8], bias: [0.1 T, 0, 0.3 T]", "4") GAP,
                              (RigOptions){.divisions = 1, .skew = 1e-4});
    SwFluid *fluid = add_fluid(rig);
    double arrived = 0;
    for (int n = 0; n < 2000; n++) {
        step(rig, fluid);
        const SwFluidTotals totals = sw_fluid_totals(fluid);
        CHECK_NEAR((totals.present + totals.collected) / totals.initial, 1, 1e-13);
        for (int c = 0; c < rig->mesh.cell_count; c++)
            CHECK(sw_fluid_state(fluid, c).density >= 0);
        arrived = fmax(arrived, sw_fluid_state(fluid, middle_cell(rig)).density);
    }
    CHECK(arrived > 1e17);
    CHECK(sw_fluid_totals(fluid).collected / sw_fluid_totals(fluid).initial > 0.01);
}

// From the first and the last maximum of Ez in the middle.
static SwComplex oscillation(const Rig *rig, SwFluid *fluid, int periods) {
    const int cell = middle_cell(rig);
    double e[3] = {0}, time[2] = {0}, height[2] = {0};
    for (int n = 0, found = 0; found <= periods; n++) {
        CHECK(n < 100000);
        step(rig, fluid);
        e[0] = e[1];
        e[1] = e[2];
        e[2] = sw_engine_fields(rig->engine, cell).electric[2];
        if (e[1] > e[0] && e[1] >= e[2]) {
            time[found > 0] = (n + (e[0] - e[2]) / (2 * (e[0] - 2 * e[1] + e[2]))) * rig->system.tau;
            height[found++ > 0] = e[1];
        }
    }
    return (log(height[1] / height[0]) + I * 2 * SW_PI * periods) / (time[1] - time[0]);
}

static void small_oscillation_has_the_plasma_frequency_and_decays_by_collisions(void) {
    const Rig *rig = make_rig(PLATES("density: 1e18, velocity: [0, 0, 1e3], collision_frequency: 2e9", "12"),
                              (RigOptions){.divisions = 1});
    const SwComplex s = oscillation(rig, add_fluid(rig), 10);
    CHECK_NEAR(cimag(s) / sqrt(1e18 * CHARGE * CHARGE / (SW_EPS0 * MASS)), 1, 0.01);
    CHECK_NEAR(creal(s) / (-2e9 / 2), 1, 0.01);
}

static void gyration_at_nine_tenths_of_c(void) {
    const Rig *rig = make_rig(PLATES("density: 1e10, velocity: [0.9 * 299792458, 0, 0], bias: [0, 0, 1 T]", "12"),
                              (RigOptions){.divisions = 1});
    SwFluid *fluid = add_fluid(rig);
    const int cell = middle_cell(rig);
    SwComplex last = 1;
    double angle = 0;
    int steps = 0;
    for (; angle < 4 * SW_PI && steps < 10000; steps++) {
        step(rig, fluid);
        const SwFluidState state = sw_fluid_state(fluid, cell);
        angle += carg((state.velocity[0] + I * state.velocity[1]) / last); // electrons turn anticlockwise about B
        last = state.velocity[0] + I * state.velocity[1];
    }
    CHECK_NEAR(angle / (steps * rig->system.tau) / (CHARGE * sqrt(1 - 0.81) / MASS), 1, 0.01);
    CHECK_NEAR(cabs(last) / SW_C0, 0.9, 1e-6);
}

static void drive(void *context, const SwNodeView *view, SwFieldPair *current) {
    (void)context;
    current->electric[2] = 1e10 * sin(6e10 * view->time);
}

// The field reaches tens of GV/m, where one printed step would pass c many times over.
static void speed_stays_below_c_under_a_strong_drive(void) {
    const Rig *rig = make_rig(PLATES("density: 1e16", "12"), (RigOptions){.divisions = 1});
    SwFluid *fluid = add_fluid(rig);
    deflect_all(rig, drive, NULL, NULL);
    for (int n = 0; n < 1000; n++)
        step(rig, fluid);
    const SwFluidTotals totals = sw_fluid_totals(fluid);
    CHECK(totals.top_speed > 0.9999 * SW_C0 && totals.top_speed < SW_C0);
    CHECK_NEAR((totals.present + totals.collected) / totals.initial, 1, 1e-13);
}

TESTS(small_step_accelerates_by_the_mass_matrix, printed_velocity_step_gains_energy_and_passes_c,
      printed_transport_turns_negative_and_grows, charge_is_conserved_and_keeps_its_sign,
      small_oscillation_has_the_plasma_frequency_and_decays_by_collisions, gyration_at_nine_tenths_of_c,
      speed_stays_below_c_under_a_strong_drive)
