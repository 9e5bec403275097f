// Absorbing layers beyond the domain.
#ifndef SW_MESH_PML_H
#define SW_MESH_PML_H

#include "mesh/mesh.h"

// Draws out the faces on each side of the domain that asks for it, by two base cells of about `size` each. Walls and
// sheets that reach the side go on through the layers. Leaves the neighbours to be set.
SwStatus sw_add_pml(SwPool *pool, const SwModel *model, double size, int divisions, SwMesh *mesh, SwError *error);

#endif
