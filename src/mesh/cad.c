#include "mesh/cad.h"

#include "base/constants.h"
#include "mesh/quality.h"

enum { MAX_TETRAHEDRA = 500000, MAX_ATTEMPTS = 6, MAX_SPOTS = 600 };

// A tetrahedron that the curves squeeze to less than this is meshed again, with smaller ones around it.
#define LEAST_DISTORTION 0.1

// With a medium as background, field is all around the solids and the ports. Otherwise it is where the media are.
static SwStatus find_domain(SwModel *model, SwError *error) {
    if (sw_box_flat_axis(&model->domain) < 0)
        return SW_OK;
    const bool open = model->materials[model->background].kind == SW_MEDIUM;
    SwBox domain = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int s = 0; s < model->solid_count; s++)
        if (open || model->materials[model->solids[s].material].kind == SW_MEDIUM)
            domain = sw_box_union(domain, model->solids[s].bounds);
    for (int p = 0; open && p < model->port_count; p++)
        domain = sw_box_union(domain, model->ports[p].window);
    if (domain.low[0] > domain.high[0])
        SW_FAIL_AT(model->solids[0].place, "the model has no room for a field: expected a solid of air or of another "
                                           "medium, or a medium as \"background\"");
    model->domain = domain;
    return SW_OK;
}

// Gmsh would work for hours before the limit on cells could be met.
static SwStatus check_count(const SwCad *cad, SwError *error) {
    const SwModel *model = cad->model;
    for (int s = -1; s < model->solid_count; s++) {
        const SwBox *box = s < 0 ? &model->domain : &model->solids[s].bounds;
        const double size = sw_cad_size(cad, s < 0 ? model->background : model->solids[s].material);
        double count = 5.0 / sw_mirrors_image_count(&cad->symmetry.mirrors);
        for (int a = 0; a < 3; a++)
            count *= 1 + fmax(0, fmin(box->high[a], model->domain.high[a]) - fmax(box->low[a], model->domain.low[a])) / size;
        if (count > MAX_TETRAHEDRA)
            SW_FAIL_AT(s < 0 ? (SwPlace){.file = model->file} : model->solids[s].place,
                       "expected at most %d tetrahedra, found that so many wavelengths need about %.2g", MAX_TETRAHEDRA, count);
    }
    return SW_OK;
}

static SwStatus survey(SwPool *pool, const SwModel *model, SwMonitor *monitor, SwCad *cad, SwError *error) {
    SwModel *sized;
    SW_ALLOC(pool, sized, 1);
    *sized = *model;
    cad->model = sized;
    SW_TRY(sw_step_read(pool, sized, monitor, &cad->steps, error));
    SW_TRY(find_domain(sized, error));
    SW_TRY(sw_model_check_size(sized, (SwPlace){.file = model->file}, error));
    SW_TRY(sw_scene_create(pool, sized, 2, &cad->scene, error));
    cad->scene.in_step = sw_step_contains;
    cad->scene.steps = &cad->steps;
    SW_TRY(sw_cad_find_mirrors(pool, cad, error));
    return check_count(cad, error);
}

typedef struct {
    SwTetrahedra tets;
    SwBlocks blocks;
    double worst; // the least soundness of a tetrahedron
} Attempt;

typedef struct {
    int count;
    SwFineSpot items[MAX_SPOTS];
} Spots;

static SwStatus mesh_once(SwPool *pool, const SwCad *cad, const Spots *spots, SwMonitor *monitor, Attempt *attempt,
                          SwError *error) {
    SW_SCRATCH(scratch);
    SwGmshJob job = {cad->model, {.pool = &scratch}, SW_SCRIPT_UNIT, .dimension = 3, cad->steps.count, cad->steps.paths};
    sw_script_geometry(&job.script, cad);
    sw_script_sizes(&job.script, cad, spots->items, spots->count);
    SwMsh msh;
    SW_TRY(sw_gmsh_run(&scratch, &job, monitor, &msh, error));
    SW_TRY(sw_tetrahedra_from_msh(pool, &msh, &attempt->tets, error));
    if (attempt->tets.count == 0 || attempt->tets.count > MAX_TETRAHEDRA)
        SW_FAIL_AT((SwPlace){.file = cad->model->file}, "expected 1 to %d tetrahedra from Gmsh, found %d", MAX_TETRAHEDRA,
                   attempt->tets.count);
    SW_TRY(sw_tetrahedra_split(pool, &attempt->tets, cad->model, &attempt->blocks, error));
    SW_TRY(sw_cad_mark(cad, &attempt->tets, &attempt->blocks.base, error));
    return sw_tetrahedra_grade(&attempt->tets, &attempt->blocks, error);
}

// The distortion of a tetrahedron, or the quality of one of its uncut blocks if that is not convex.
static double soundness(const Attempt *attempt, int tet) {
    double least = sw_tetrahedron_distortion(&attempt->tets, tet);
    for (int block = 4 * tet; block < 4 * tet + 4; block++) {
        SwHexahedron cell;
        for (int v = 0; v < 8; v++)
            attempt->blocks.map(&attempt->tets, block, (double[]){v & 1, v >> 1 & 1, v >> 2}, cell.vertex[v]);
        if (sw_cell_quality(&cell) <= 0)
            least = fmin(least, sw_cell_quality(&cell));
    }
    return least;
}

static void judge(Attempt *attempt, Spots *spots) {
    attempt->worst = 1;
    for (int tet = 0; tet < attempt->tets.count; tet++) {
        const double value = soundness(attempt, tet);
        attempt->worst = fmin(attempt->worst, value);
        if (value >= LEAST_DISTORTION || spots->count == MAX_SPOTS)
            continue;
        SwFineSpot *spot = &spots->items[spots->count++];
        sw_tetrahedron_point(&attempt->tets, tet, (double[]){0.25, 0.25, 0.25, 0.25}, spot->at);
        spot->size = 0.7 * sw_tetrahedron_size(&attempt->tets, tet);
    }
}

SwStatus sw_cad_route(SwPool *pool, const SwModel *model, SwShortcuts shortcuts, SwMonitor *monitor, SwRoute *route,
                      SwError *error) {
    SwCad *cad;
    Spots *spots;
    SW_ALLOC(pool, cad, 1);
    SW_ALLOC(pool, spots, 1);
    SW_TRY(survey(pool, model, monitor, cad, error));
    Attempt *best = NULL;
    for (int i = 0; i < MAX_ATTEMPTS && (!best || best->worst < LEAST_DISTORTION); i++) {
        Attempt *attempt;
        SW_ALLOC(pool, attempt, 1);
        SW_TRY(mesh_once(pool, cad, spots, monitor, attempt, error));
        judge(attempt, spots);
        best = !best || attempt->worst > best->worst ? attempt : best;
    }
    best->blocks.symmetry = &cad->symmetry;
    best->blocks.unfold = !shortcuts.mirrors;
    SW_TRY(sw_blocks_route(pool, &best->blocks, route, error));
    route->error_floor = sw_tetrahedra_shape_error(&best->tets);
    return SW_OK;
}
