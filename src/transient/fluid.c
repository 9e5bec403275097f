#include "transient/fluid.h"

#include "base/constants.h"
#include "node/particles.h"

#include <math.h>

#define MAX_PLASMA_PHASE 1.0 // ωp·τ; the coupled step is stable up to about 1.7
#define TRACE 1e-12          // of the initial density: less than this is left to rest

typedef struct {
    double charge, momentum[3], velocity[3];
    double gained, gained_momentum[3]; // in this step; the momentum is weighted by its charge
    double volume;
    double area[SW_SIDES][3]; // outwards, and so −f of (7.11)
    int neighbour[SW_SIDES];  // among the parcels, or −1
    const SwMat3 *mu;
} Parcel;

struct SwFluid {
    const SwParticles *particles;
    double tau;
    int count, *cells;
    int *parcel_of; // [cell], or −1
    Parcel *parcels;
    bool *active;
    SwFluidTotals totals;
};

static bool is_identity(SwMat3 x) {
    return sw_mat3_is_diagonal(x) && x.at[0][0] == 1 && x.at[1][1] == 1 && x.at[2][2] == 1;
}

// Other particles may be there.
static bool is_vacuum(const SwMaterial *material) {
    SwMaterial bare = *material;
    bare.pole_count -= material->particles != NULL;
    return bare.pole_count == 0 && is_identity(bare.epsilon) && is_identity(bare.mu) && sw_material_is_lossless(&bare);
}

static void shape_parcel(const SwFluid *fluid, const SwMesh *mesh, int cell, Parcel *parcel) {
    const SwHexahedron hexahedron = sw_mesh_hexahedron(mesh, cell);
    parcel->volume = sw_cell_shape(&hexahedron).volume;
    for (int side = 0; side < SW_SIDES; side++) {
        double first[3], second[3];
        sw_link_vector(&hexahedron, 2 * side + 1 - side % 2, first);
        sw_link_vector(&hexahedron, 2 * side + side % 2, second);
        sw_cross3(first, second, parcel->area[side]);
        const SwSide *face = &mesh->cells[cell].side[side];
        const bool open = face->neighbour >= 0 && face->wall == SW_WALL_NONE;
        parcel->neighbour[side] = open ? fluid->parcel_of[face->neighbour / SW_SIDES] : -1;
    }
}

SwStatus sw_fluid_create(SwPool *pool, const SwSystem *system, int material, SwFluid **created, SwError *error) {
    const SwMesh *mesh = system->mesh;
    const SwMaterial *materials = system->model->materials;
    const SwParticles *particles = materials[material].particles;
    const double plasma = fabs(particles->charge) * sqrt(particles->density / (SW_EPS0 * particles->mass));
    if (plasma * system->tau > MAX_PLASMA_PHASE)
        SW_FAIL_AT(materials[material].place,
                   "expected particles with a plasma frequency below %.3g Hz on this mesh, found %.3g Hz: refine the "
                   "mesh, or make the material a plasma",
                   MAX_PLASMA_PHASE / (2 * SW_PI * system->tau), plasma / (2 * SW_PI));
    SwFluid *fluid;
    SW_ALLOC(pool, fluid, 1);
    *fluid = (SwFluid){.particles = particles, .tau = system->tau};
    SW_ALLOC(pool, fluid->cells, mesh->cell_count);
    SW_ALLOC(pool, fluid->parcel_of, mesh->cell_count);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int own = mesh->cells[cell].material;
        fluid->parcel_of[cell] = own == material || is_vacuum(&materials[own]) ? fluid->count : -1;
        if (fluid->parcel_of[cell] >= 0)
            fluid->cells[fluid->count++] = cell;
    }
    SW_ALLOC(pool, fluid->parcels, fluid->count);
    SW_ALLOC(pool, fluid->active, fluid->count);
    for (int i = 0; i < fluid->count; i++) {
        Parcel *parcel = &fluid->parcels[i];
        const int own = mesh->cells[fluid->cells[i]].material;
        shape_parcel(fluid, mesh, fluid->cells[i], parcel);
        parcel->mu = &materials[own].mu;
        fluid->active[i] = own == material;
        if (!fluid->active[i])
            continue;
        parcel->charge = particles->charge * particles->density * parcel->volume;
        sw_particle_momentum(particles->velocity, parcel->momentum);
        sw_particle_velocity(parcel->momentum, parcel->velocity);
        fluid->totals.initial += parcel->charge;
    }
    *created = fluid;
    return SW_OK;
}

// The velocity goes from t − τ to t in the fields of t − τ/2, and its current (7.14) moves them on to t + τ/2.
static void couple(void *context, const SwNodeView *view, SwFieldPair *current) {
    SwFluid *fluid = context;
    Parcel *parcel = &fluid->parcels[view->cell];
    double b[3];
    for (int i = 0; i < 3; i++)
        b[i] = SW_MU0 * sw_dot3(parcel->mu->at[i], view->before.magnetic);
    sw_particle_push(fluid->particles, view->before.electric, b, view->tau, parcel->momentum);
    sw_particle_velocity(parcel->momentum, parcel->velocity);
    for (int i = 0; i < 3; i++)
        current->electric[i] = parcel->charge / parcel->volume * parcel->velocity[i]; // (7.6)
    fluid->totals.top_speed = fmax(fluid->totals.top_speed, sqrt(sw_dot3(parcel->velocity, parcel->velocity)));
}

SwDeflection sw_fluid_deflection(SwFluid *fluid) {
    return (SwDeflection){fluid->count, fluid->cells, fluid->active, couple, fluid};
}

// (7.16), with each face's current taken from the cell that it leaves. No cell can then give more than it has.
static void send(SwFluid *fluid, Parcel *parcel) {
    double share[SW_SIDES], sum = 0;
    for (int side = 0; side < SW_SIDES; side++) {
        const double swept = fluid->tau * sw_dot3(parcel->velocity, parcel->area[side]);
        share[side] = SW_MAX(swept, 0);
        sum += share[side];
    }
    const double density = parcel->charge / SW_MAX(sum, parcel->volume);
    for (int side = 0; side < SW_SIDES; side++) {
        const double moved = density * share[side];
        parcel->charge -= moved;
        if (parcel->neighbour[side] < 0) {
            fluid->totals.collected += moved;
            continue;
        }
        Parcel *other = &fluid->parcels[parcel->neighbour[side]];
        other->gained += moved;
        for (int i = 0; i < 3; i++)
            other->gained_momentum[i] += moved * parcel->momentum[i];
    }
}

// (7.17). The charge brings its momentum along.
static void take_in(Parcel *parcel) {
    if (parcel->gained == 0)
        return;
    const double charge = parcel->charge + parcel->gained;
    for (int i = 0; i < 3; i++) {
        parcel->momentum[i] = (parcel->charge * parcel->momentum[i] + parcel->gained_momentum[i]) / charge;
        parcel->gained_momentum[i] = 0;
    }
    parcel->charge = charge;
    parcel->gained = 0;
}

void sw_fluid_transport(SwFluid *fluid) {
    for (int i = 0; i < fluid->count; i++)
        if (fluid->active[i])
            send(fluid, &fluid->parcels[i]);
    const double trace = TRACE * fabs(fluid->particles->charge) * fluid->particles->density;
    for (int i = 0; i < fluid->count; i++) {
        take_in(&fluid->parcels[i]);
        fluid->active[i] = fabs(fluid->parcels[i].charge) > trace * fluid->parcels[i].volume;
    }
}

SwFluidState sw_fluid_state(const SwFluid *fluid, int cell) {
    SwFluidState state = {0};
    if (fluid->parcel_of[cell] < 0)
        return state;
    const Parcel *parcel = &fluid->parcels[fluid->parcel_of[cell]];
    state.density = parcel->charge / (fluid->particles->charge * parcel->volume);
    sw_particle_velocity(parcel->momentum, state.velocity);
    return state;
}

SwFluidTotals sw_fluid_totals(const SwFluid *fluid) {
    SwFluidTotals totals = fluid->totals;
    for (int i = 0; i < fluid->count; i++)
        totals.present += fluid->parcels[i].charge;
    return totals;
}
