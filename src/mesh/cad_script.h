// The Gmsh script that builds the part of a model which holds field, and sizes its tetrahedra.
#ifndef SW_MESH_CAD_SCRIPT_H
#define SW_MESH_CAD_SCRIPT_H

#include "mesh/step.h"
#include "mesh/symmetry.h"

typedef struct {
    const SwModel *model; // with its domain known
    SwStepFiles steps;
    SwScene scene;
    SwSymmetry symmetry;
} SwCad;

// The volumes fit face to face, and each sheet, window and change of wall is made of whole surfaces.
void sw_script_geometry(SwScript *script, const SwCad *cad);

// A place at which tetrahedra must be no larger than `size`.
typedef struct {
    double at[3], size;
} SwFineSpot;

// The edge of the tetrahedra in a medium, where nothing asks for smaller ones.
double sw_cad_size(const SwCad *cad, int material);

void sw_script_sizes(SwScript *script, const SwCad *cad, const SwFineSpot *spots, int spot_count);

#endif
