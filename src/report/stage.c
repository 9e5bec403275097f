#include "report/stage.h"

#include "base/constants.h"

#include <math.h>

static const SwBox NO_BOX = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void enclose(SwBox *box, const double point[3]) {
    for (int i = 0; i < 3; i++) {
        box->low[i] = SW_MIN(box->low[i], point[i]);
        box->high[i] = SW_MAX(box->high[i], point[i]);
    }
}

int sw_box_thinnest_axis(const SwBox *box) {
    int axis = 2;
    for (int a = 1; a >= 0; a--)
        if (box->high[a] - box->low[a] < box->high[axis] - box->low[axis])
            axis = a;
    return axis;
}

double sw_invisible_length(const SwBox *shown) {
    double size = 0;
    for (int a = 0; a < 3; a++)
        size = fmax(size, shown->high[a] - shown->low[a]);
    return 2e-4 * size;
}

static void place_points(SwStage *stage) {
    const SwMesh *mesh = stage->mesh;
    stage->bounds = NO_BOX;
    for (int v = 0; v < mesh->vertex_count; v++) {
        for (int i = 0; i < 3; i++)
            stage->point[v][i] = mesh->vertex[v][i];
        enclose(&stage->bounds, stage->point[v]);
    }
    const int axis = mesh->uniform_axis;
    if (axis >= 0) {
        const double drawn = stage->bounds.low[axis], low = stage->model->domain.low[axis];
        for (int v = 0; v < mesh->vertex_count; v++)
            stage->point[v][axis] = low + (stage->point[v][axis] - drawn) * mesh->height_scale;
        stage->bounds.low[axis] = low;
        stage->bounds.high[axis] = low + (stage->bounds.high[axis] - drawn) * mesh->height_scale;
    }
    for (int a = 0; a < 3; a++)
        if (mesh->mirrors.across[a])
            stage->bounds.high[a] = 2 * mesh->mirrors.at[a] - stage->bounds.low[a];
}

// A port of the user's own mesh is known only by its faces.
static SwBox bounds_of_faces(const SwStage *stage, int port) {
    SwBox box = NO_BOX;
    for (int c = 0; c < stage->mesh->cell_count; c++) {
        const SwCell *cell = &stage->mesh->cells[c];
        for (int s = 0; s < SW_SIDES; s++)
            for (int k = 0; k < 4 && cell->side[s].port == port; k++)
                enclose(&box, stage->point[cell->vertex[sw_side_vertex(s, k)]]);
    }
    return box;
}

// The best plan shows the most ports edge on; among equals it is the largest.
static int choose_plan_axis(const SwStage *stage) {
    if (stage->mesh->uniform_axis >= 0)
        return stage->mesh->uniform_axis;
    int facing[3] = {0};
    for (int p = 0; p < stage->model->port_count; p++)
        if (stage->model->ports[p].kind == SW_PORT_WAVEGUIDE)
            facing[sw_box_thinnest_axis(&stage->window[p])]++;
    SwBox candidates = stage->bounds;
    for (int a = 0; a < 3; a++)
        if (facing[a] > SW_MIN(facing[(a + 1) % 3], facing[(a + 2) % 3]))
            candidates.high[a] = INFINITY;
    return sw_box_thinnest_axis(&candidates);
}

SwStatus sw_stage_create(SwPool *pool, const SwModel *model, const SwMesh *mesh, SwStage *stage, SwError *error) {
    *stage = (SwStage){.model = model, .mesh = mesh};
    SW_ALLOC(pool, stage->point, mesh->vertex_count);
    SW_ALLOC(pool, stage->window, model->port_count);
    place_points(stage);
    stage->tolerance = sw_invisible_length(&stage->bounds);
    for (int p = 0; p < model->port_count; p++)
        stage->window[p] = model->ports[p].group ? bounds_of_faces(stage, p) : model->ports[p].window;
    stage->plan_axis = choose_plan_axis(stage);
    return SW_OK;
}

bool sw_stage_is_empty_space(const SwStage *stage, int material) {
    const SwMaterial *medium = &stage->model->materials[material];
    for (int i = 0; i < 3; i++)
        if (medium->epsilon.at[i][i] != 1 || medium->mu.at[i][i] != 1)
            return false;
    return medium->pole_count == 0 && sw_material_is_lossless(medium);
}

const char *sw_medium_colour(int material) {
    static const char *const colours[] = {"#8a6fd1", "#c9b037", "#3aa889", "#6fae45", "#d9739f"};
    return colours[material % SW_COUNT(colours)];
}
