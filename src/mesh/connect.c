#include "mesh/mesh.h"

#include "base/constants.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int side;      // 6·cell + side
    int vertex[3]; // rising, without the lowest
} Face;

static void sorted_vertices(const SwMesh *mesh, int side, int vertex[4]) {
    for (int corner = 0; corner < 4; corner++) {
        const int next = mesh->cells[side / SW_SIDES].vertex[sw_side_vertex(side % SW_SIDES, corner)];
        int at = corner;
        for (; at > 0 && vertex[at - 1] > next; at--)
            vertex[at] = vertex[at - 1];
        vertex[at] = next;
    }
}

static SwSide *side_at(SwMesh *mesh, int side) {
    return &mesh->cells[side / SW_SIDES].side[side % SW_SIDES];
}

static SwStatus join(SwMesh *mesh, const SwModel *model, int one, int other, SwError *error) {
    if (side_at(mesh, one)->neighbour >= 0 || side_at(mesh, other)->neighbour >= 0) {
        const SwHexahedron cell = sw_mesh_hexahedron(mesh, one / SW_SIDES);
        double at[3];
        sw_side_centre(&cell, one % SW_SIDES, at);
        SW_FAIL_AT((SwPlace){.file = model->mesh_path ? model->mesh_path : model->file},
                   "expected at most two cells on a face, found three at (%g, %g, %g) %s", at[0] / model->unit,
                   at[1] / model->unit, at[2] / model->unit, model->unit_name);
    }
    side_at(mesh, one)->neighbour = other;
    side_at(mesh, other)->neighbour = one;
    return SW_OK;
}

static int compare_faces(const void *a, const void *b) {
    return memcmp(((const Face *)a)->vertex, ((const Face *)b)->vertex, sizeof((Face){0}).vertex);
}

// Joins those that are the same, among faces that share their lowest vertex.
static SwStatus join_equal(SwMesh *mesh, const SwModel *model, Face *faces, int count, SwError *error) {
    const int few = 32;
    if (count > few)
        qsort(faces, (size_t)count, sizeof *faces, compare_faces);
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < (count > few ? SW_MIN(count, i + 2) : count); j++)
            if (compare_faces(&faces[i], &faces[j]) == 0)
                SW_TRY(join(mesh, model, faces[i].side, faces[j].side, error));
    return SW_OK;
}

SwStatus sw_mesh_connect(SwMesh *mesh, const SwModel *model, SwError *error) {
    SW_SCRATCH(scratch);
    const int side_count = SW_SIDES * mesh->cell_count;
    int *start, vertex[4];
    Face *faces;
    SW_ALLOC(&scratch, start, mesh->vertex_count + 2);
    SW_ALLOC(&scratch, faces, side_count);

    // A counting sort by the lowest vertex.
    for (int side = 0; side < side_count; side++) {
        side_at(mesh, side)->neighbour = -1;
        sorted_vertices(mesh, side, vertex);
        start[vertex[0] + 2]++;
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        start[v + 2] += start[v + 1];
    for (int side = 0; side < side_count; side++) {
        sorted_vertices(mesh, side, vertex);
        faces[start[vertex[0] + 1]++] = (Face){side, {vertex[1], vertex[2], vertex[3]}};
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        SW_TRY(join_equal(mesh, model, faces + start[v], start[v + 1] - start[v], error));
    return SW_OK;
}

// The corner of `side` at which the cell has this vertex of the mesh.
static int corner_at(const SwCell *cell, int side, int vertex) {
    int corner = 0;
    while (corner < 3 && cell->vertex[sw_side_vertex(side, corner)] != vertex)
        corner++;
    return corner;
}

int sw_mesh_matching_link(const SwMesh *mesh, int cell, int link, int *sign) {
    const SwCell *here = &mesh->cells[cell];
    const int side = link / 2, neighbour = here->side[side].neighbour;
    const SwCell *there = &mesh->cells[neighbour / SW_SIDES];

    // Follow an edge of the face that runs along the link.
    const int from = corner_at(there, neighbour % SW_SIDES, here->vertex[sw_side_vertex(side, 0)]);
    const int to = corner_at(there, neighbour % SW_SIDES, here->vertex[sw_side_vertex(side, 1 + link % 2)]);
    *sign = to > from ? 1 : -1;
    return 2 * neighbour + ((from ^ to) == 2);
}
