// Curved tetrahedra, and the four hexahedral blocks of each. The map from barycentric coordinates λ is
//     Σ λa·vertex + Σ λa·λb·bow(λb − λa) + Σ λa·λb·λc·bulge(λ)
// over a tetrahedron's corners, edges and faces. It is of the fourth order on Gmsh's surfaces, and continuous.
#ifndef SW_MESH_TETRAHEDRA_H
#define SW_MESH_TETRAHEDRA_H

#include "mesh/blocks.h"
#include "mesh/msh.h"

typedef struct {
    int vertex[4]; // rising
    int edge[6];
    int face[4]; // opposite each vertex
    int entity;  // Gmsh's volume
    bool left_handed;
} SwTetrahedron;

typedef struct {
    int vertex_count, count;
    SwTetrahedron *items;
    double (*vertex)[3];
    SwTuples edges, faces;
    double (*bow)[3][3];   // [edge][power]
    double (*bulge)[3][3]; // [face][its corner]
    int *surface;          // [face]: Gmsh's surface, or 0
    bool *sharp;           // [vertex]: the blocks are graded towards it
} SwTetrahedra;

// Takes the tetrahedra of a mesh, and their curves from its 15-node triangles.
SwStatus sw_tetrahedra_from_msh(SwPool *pool, const SwMsh *msh, SwTetrahedra *tets, SwError *error);

void sw_tetrahedron_point(const SwTetrahedra *tets, int tet, const double lambda[4], double point[3]);
double sw_tetrahedron_size(const SwTetrahedra *tets, int tet); // its mean edge

// The least determinant of the map as a fraction of the straight tetrahedron's: 0 or less if the curves fold it.
double sw_tetrahedron_distortion(const SwTetrahedra *tets, int tet);

// An estimate of the mean distance from the map to the true curved surfaces, as a fraction of their radii.
double sw_tetrahedra_shape_error(const SwTetrahedra *tets);

// Block 4·tet + k lies at the tetrahedron's vertex k. The blocks are connected, and their sides are still unmarked.
SwStatus sw_tetrahedra_split(SwPool *pool, const SwTetrahedra *tets, const SwModel *model, SwBlocks *blocks,
                             SwError *error);

// The side of a block, as 6·block + side, that lies on a tetrahedron's face and at that face's corner k.
int sw_tetrahedron_side(const SwTetrahedra *tets, int tet, int face, int k);

// The middle of a face, and the unit normal there that points out. Returns the largest curvature of its edges.
double sw_tetrahedron_face(const SwTetrahedra *tets, int tet, int face, double point[3], double normal[3]);

// Once the sides are marked: grades the blocks towards the edges at which walls make the field infinite.
SwStatus sw_tetrahedra_grade(SwTetrahedra *tets, const SwBlocks *blocks, SwError *error);

#endif
