#include "mesh/quality.h"

#include <math.h>

// The edge along one of the cell's axes that has this corner, pointing to its high end. Returns its length.
static double edge_at(const SwHexahedron *cell, int corner, int axis, double edge[3]) {
    for (int i = 0; i < 3; i++)
        edge[i] = cell->vertex[corner | 1 << axis][i] - cell->vertex[corner & ~(1 << axis)][i];
    return sqrt(sw_dot3(edge, edge));
}

double sw_corner_quality(const SwHexahedron *cell, int corner) {
    SwMat3 edges;
    double lengths = 1;
    for (int axis = 0; axis < 3; axis++)
        lengths *= edge_at(cell, corner, axis, edges.at[axis]);
    return lengths > 0 ? sw_mat3_determinant(edges) / lengths : 0;
}

double sw_cell_quality(const SwHexahedron *cell) {
    double worst = 1;
    for (int corner = 0; corner < 8; corner++) {
        const double quality = sw_corner_quality(cell, corner);
        worst = isnan(quality) ? 0 : fmin(worst, quality);
    }
    return worst;
}

void sw_cell_centre(const SwHexahedron *cell, double centre[3]) {
    for (int i = 0; i < 3; i++) {
        centre[i] = 0;
        for (int corner = 0; corner < 8; corner++)
            centre[i] += cell->vertex[corner][i] / 8;
    }
}

static void add_edges(SwQuality *quality, const SwHexahedron *cell, int axis_count) {
    double shortest = INFINITY, longest = 0, edge[3];
    for (int axis = 0; axis < axis_count; axis++)
        for (int corner = 0; corner < 4; corner++) {
            const double length = edge_at(cell, sw_side_vertex(2 * axis, corner), axis, edge);
            shortest = fmin(shortest, length);
            longest = fmax(longest, length);
        }
    quality->shortest_edge = fmin(quality->shortest_edge, shortest);
    quality->longest_edge = fmax(quality->longest_edge, longest);
    quality->largest_aspect = fmax(quality->largest_aspect, longest / shortest);
}

SwQuality sw_mesh_quality(const SwMesh *mesh) {
    SwQuality quality = {.worst = INFINITY, .shortest_edge = INFINITY};
    for (int c = 0; c < mesh->cell_count; c++) {
        const SwHexahedron cell = sw_mesh_hexahedron(mesh, c);
        const double value = sw_cell_quality(&cell);
        if (value < quality.worst) {
            quality.worst = value;
            sw_cell_centre(&cell, quality.worst_at);
        }
        quality.mean += value / mesh->cell_count;
        quality.volume += sw_cell_shape(&cell).volume;
        add_edges(&quality, &cell, mesh->uniform_axis >= 0 ? 2 : 3);
    }
    quality.volume *= mesh->height_scale * sw_mirrors_image_count(&mesh->mirrors);
    return quality;
}
