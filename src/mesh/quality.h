// How well shaped the cells of a mesh are.
#ifndef SW_MESH_QUALITY_H
#define SW_MESH_QUALITY_H

#include "mesh/mesh.h"

// The scaled Jacobian at a corner: the volume that its three edges span, divided by their lengths. It is 1 in a brick,
// and 0 or less where the cell is not convex or is inside out.
double sw_corner_quality(const SwHexahedron *cell, int corner);
double sw_cell_quality(const SwHexahedron *cell); // at its worst corner

void sw_cell_centre(const SwHexahedron *cell, double centre[3]);

typedef struct {
    double worst, mean; // of sw_cell_quality
    double worst_at[3];
    double shortest_edge, longest_edge, largest_aspect; // without the edges along a uniform axis
    double volume;                                      // of the whole model
} SwQuality;

SwQuality sw_mesh_quality(const SwMesh *mesh);

#endif
