#include "transient/absorber.h"

#include "base/constants.h"

#include <math.h>

#define LENGTH_IN_WIDTHS 2.5 // a higher mode falls by e^π or more in one width, unless it is near its cutoff
#define NEPERS 4.0           // one way
#define GROWTH 1.5

enum { LEAST_LAYERS = 6, MOST_LAYERS = 48 };

static SwCellShape stretched(SwCellShape shape, double stretch) {
    for (int i = 0; i < 3; i++)
        shape.b.at[i][0] *= stretch;
    shape.volume *= stretch;
    return shape;
}

// A longer layer has a lower stability bound. It may take up most of the margin that τ leaves.
static double largest_stretch(const SwSystem *system, const SwSection *section) {
    double largest = INFINITY;
    for (const SwNodeKind *kind = section->system.kinds; kind < section->system.kinds + section->system.kind_count;
         kind++) {
        const SwMaterial *material = &system->model->materials[kind->material];
        double stretch = 1;
        for (int trial = 0; trial < 40; trial++) {
            const SwCellShape shape = stretched(kind->shape, stretch * GROWTH);
            if (sw_node_stability_bound(&shape, material->epsilon, material->mu,
                                        system->mesh->uniform_axis < 0 ? -1 : 2) < 1.25 * system->tau)
                break;
            stretch *= GROWTH;
        }
        largest = fmin(largest, stretch);
    }
    return largest;
}

// The index of the thinnest filling, in which a wave loses least.
static double least_index(const SwSystem *system, const SwSection *section, double omega) {
    double least = INFINITY;
    for (int k = 0; k < section->system.kind_count; k++)
        least = fmin(least, sw_material_index(&system->model->materials[section->system.kinds[k].material], omega));
    return fmax(least, 1);
}

static SwStatus add_absorber(SwPool *pool, SwPortLink *port, SwSystem *system, double omega, double **damping,
                             SwError *error) {
    const SwSection *section = &port->section;
    const double wanted = LENGTH_IN_WIDTHS * fmax(section->extent[0], section->extent[1]) / section->thickness;
    const double largest = fmin(largest_stretch(system, section), wanted / LEAST_LAYERS);
    double stretch[MOST_LAYERS], length = 0;
    int count = 0;
    for (; count < MOST_LAYERS && length < wanted; count++)
        length += stretch[count] = fmin(pow(GROWTH, count), fmax(largest, 1));
    const double top_rate = 4 * NEPERS * SW_C0 / (least_index(system, section, omega) * length * section->thickness);
    double depth = 0;
    for (int layer = 0; layer < count; depth += stretch[layer++]) {
        const int first = system->kind_count;
        SW_TRY(sw_port_add_layer(pool, port, system, 1, layer, error));
        double *longer = sw_pool_resize(pool, *damping, system->kind_count, sizeof *longer);
        SW_REQUIRE_MEMORY(longer);
        *damping = longer;
        for (int k = first; k < system->kind_count; k++) {
            system->kinds[k].shape = stretched(system->kinds[k].shape, stretch[layer]);
            longer[k] = top_rate * pow((depth + stretch[layer] / 2) / length, 3);
        }
    }
    return SW_OK;
}

SwStatus sw_absorbers_add(SwPool *pool, SwPorts *ports, SwSystem *system, double omega, double **damping,
                          SwError *error) {
    SW_ALLOC(pool, *damping, system->kind_count);
    for (SwPortLink *port = ports->ports; port < ports->ports + ports->model->port_count; port++)
        if (port->modes.thickness > 0)
            SW_TRY(add_absorber(pool, port, system, omega, damping, error));
    return SW_OK;
}
