// A list of general hexahedra, numbered as in node/cell.h. Nothing after the mesher assumes a grid.
#ifndef SW_MESH_MESH_H
#define SW_MESH_MESH_H

#include "model/model.h"
#include "node/cell.h"

// What stands on a side. A value of 0 or more is the index of a wall's material: SW_PEC, SW_PMC or SW_METAL.
enum {
    SW_WALL_NONE = -1,      // open to the neighbour, or part of a waveguide port
    SW_WALL_ABSORBING = -2, // a matched resistive sheet
    SW_WALL_MIRROR_X = -3   // the plane of symmetry across axis a is SW_WALL_MIRROR_X − a
};

static inline int sw_wall_mirror_axis(int wall) {
    return wall <= SW_WALL_MIRROR_X ? SW_WALL_MIRROR_X - wall : -1;
}

// A sheet has a neighbour and a wall, on both of its sides. So too with a lumped port or element, but with no wall.
typedef struct {
    int neighbour; // 6·cell + side of the other cell on this face, or −1
    int wall;
    short port, element; // index in the model, or −1
} SwSide;

typedef struct {
    int vertex[8];
    int material; // always a medium
    int pml;      // bit a is set if the cell lies in the absorbing layers across axis a
    SwSide side[SW_SIDES];
} SwCell;

// With mirrors, only the part of the model at the low side of each is meshed.
typedef struct {
    bool across[3];
    double at[3];
} SwMirrors;

// The number of copies of the meshed part that make the whole model: 1, 2, 4 or 8.
static inline int sw_mirrors_image_count(const SwMirrors *mirrors) {
    return 1 << (mirrors->across[0] + mirrors->across[1] + mirrors->across[2]);
}

// The mirrors that make copy `image`, with bit a set for the one across axis a. Copy 0 is the meshed part.
static inline int sw_mirrors_image(const SwMirrors *mirrors, int image) {
    int axes = 0;
    for (int a = 0; a < 3; a++)
        if (mirrors->across[a]) {
            axes |= (image & 1) << a;
            image >>= 1;
        }
    return axes;
}

// Those of the mirrors that run through a window.
static inline SwMirrors sw_mirrors_through(const SwMirrors *mirrors, const SwBox *window) {
    SwMirrors cut = *mirrors;
    for (int a = 0; a < 3; a++) {
        const double margin = 1e-6 * (window->high[a] - window->low[a]);
        cut.across[a] &= window->low[a] + margin < cut.at[a] && cut.at[a] < window->high[a] - margin;
    }
    return cut;
}

// A port that has no face in the meshed part is the image of one that has.
typedef struct {
    int original; // itself if it has faces
    int mirrors;  // bit a is set if the mirror across axis a takes the original to it
} SwPortImage;

typedef struct {
    int vertex_count, cell_count;
    double (*vertex)[3];
    SwCell *cells;

    SwMirrors mirrors;
    SwPortImage *port_image; // [model port]

    // If 0 or more, the field is E along this axis alone and does not vary along it. The mesh is then one cell thick
    // between the model's two conducting lids, and that is axis 2 of every cell. The layer is drawn thinner than the
    // model, which allows a larger τ: the true height is `height_scale` times the drawn one (otherwise that is 1).
    int uniform_axis;
    double height_scale;

    double pml_rate[3]; // σ in 1/s: the layers across axis a stretch that coordinate by 1 + σ/(jω)
} SwMesh;

static inline SwHexahedron sw_mesh_hexahedron(const SwMesh *mesh, int cell) {
    SwHexahedron hexahedron;
    for (int v = 0; v < 8; v++)
        for (int i = 0; i < 3; i++)
            hexahedron.vertex[v][i] = mesh->vertex[mesh->cells[cell].vertex[v]][i];
    return hexahedron;
}

// Makes room for this many vertices and cells in all, and keeps those that there are.
SwStatus sw_mesh_reserve(SwPool *pool, SwMesh *mesh, int vertex_count, int cell_count, SwError *error);

// Sets every side's `neighbour` by shared vertices. Fails, saying where, if three cells share a face.
SwStatus sw_mesh_connect(SwMesh *mesh, const SwModel *model, SwError *error);

// The link of the neighbour that lies on link `link` of `cell`, as 12·cell + link, and whether it points the same way
// (+1) or not (−1). The side must have a neighbour.
int sw_mesh_matching_link(const SwMesh *mesh, int cell, int link, int *sign);

#endif
