#include "report/pictures.h"

#include "base/output.h"
#include "report/heat.h"
#include "report/page.h"
#include "report/report.h"
#include "report/svg.h"

#include <math.h>

SwStatus sw_pictures_cut(SwPool *pool, SwPictures *pictures, double at, SwError *error) {
    const SwStage *stage = &pictures->stage;
    SW_TRY(sw_slice_cut(pool, stage, at, &pictures->slice, error));
    snprintf(pictures->place, sizeof pictures->place, "%c = %.4g %s", 'x' + stage->plan_axis,
             sw_coordinate(stage->model, pictures->slice.at), stage->model->unit_name);
    return SW_OK;
}

SwStatus sw_pictures_prepare(SwPool *pool, const SwModel *model, const SwMesh *mesh, SwPictures *pictures,
                             SwError *error) {
    SW_TRY(sw_stage_create(pool, model, mesh, &pictures->stage, error));
    SW_TRY(sw_surface_find(pool, &pictures->stage, &pictures->surface, error));
    return sw_pictures_cut(pool, pictures, sw_slice_best_place(&pictures->stage), error);
}

static SwView plan_view(FILE *stream, const SwPictures *pictures) {
    return sw_view_along(stream, &pictures->stage, &pictures->stage.bounds, pictures->slice.axis);
}

// What holds no cells is metal.
static void start_plan(const SwView *view, const SwSlice *slice) {
    double low[2], high[2];
    sw_view_project(view, view->stage->bounds.low, 0, low);
    sw_view_project(view, view->stage->bounds.high, 0, high);
    fprintf(view->stream, "<path fill='#f6dfc3' fill-rule='evenodd' d='M%.1f %.1fH%.1fV%.1fH%.1fz", low[0], low[1],
            high[0], high[1], low[0]);
    sw_view_trace_all(view, &slice->outline, 0);
    fputs("'/>\n", view->stream);
}

static void finish_plan(const SwView *view) {
    sw_view_label_ports(view);
    sw_view_draw_axes(view);
    sw_view_draw_scale(view);
}

static SwStatus draw_cells(const SwView *view, const SwPictures *pictures, SwError *error) {
    start_plan(view, &pictures->slice);
    SW_TRY(sw_slice_draw_cells(view, &pictures->slice, error));
    sw_surface_draw_metal(view, &pictures->surface, "stroke='#c9701c' stroke-width='1.5'");
    finish_plan(view);
    return SW_OK;
}

SwStatus sw_pictures_write_cards(FILE *stream, const SwPictures *pictures, SwError *error) {
    const SwStage *stage = &pictures->stage;
    double size[3];
    for (int a = 0; a < 3; a++)
        size[a] = (stage->bounds.high[a] - stage->bounds.low[a]) / stage->model->unit;
    const SwView oblique = sw_view_oblique(stream, stage), plan = plan_view(stream, pictures);
    sw_page_open_card(stream, "geometry", "Geometry", "the space that holds field: %.5g × %.5g × %.5g %s", size[0],
                      size[1], size[2], stage->model->unit_name);
    sw_svg_open(stream, oblique.width, oblique.height, "The geometry", false);
    SW_TRY(sw_surface_draw(&oblique, &pictures->surface, error));
    fputs("</svg>\n", stream);
    sw_page_close_card(stream);

    sw_page_open_card(stream, "mesh", "Mesh", "cut at %s", pictures->place);
    sw_svg_open(stream, plan.width, plan.height, "A cut through the mesh", false);
    SW_TRY(draw_cells(&plan, pictures, error));
    fputs("</svg>\n", stream);
    sw_page_close_card(stream);
    return SW_OK;
}

SwStatus sw_picture_field(FILE *stream, const SwPictures *pictures, const SwField *field, double factor, int number,
                          SwError *error) {
    SW_SCRATCH(scratch);
    const SwMesh *mesh = pictures->stage.mesh;
    const SwSlice *slice = &pictures->slice;
    SwHeat heat = {.slice = slice, .box = &pictures->stage.bounds, .unit = "V/m", .number = number};
    for (int image = 0; image < sw_mirrors_image_count(&mesh->mirrors); image++) {
        const unsigned mirrors = sw_mirrors_image(&mesh->mirrors, image) ^ slice->mirrors;
        if (mirrors >> slice->axis & 1)
            continue;
        SW_ALLOC(&scratch, heat.value[mirrors], slice->polygon_count);
        for (int p = 0; p < slice->polygon_count; p++) {
            const SwComplex *e = field->e[(size_t)image * mesh->cell_count + slice->polygon[p].cell];
            heat.value[mirrors][p] = factor * sqrt(sw_abs2(e[0]) + sw_abs2(e[1]) + sw_abs2(e[2]));
        }
    }
    const SwView view = plan_view(stream, pictures);
    sw_svg_open(stream, view.width, view.height, "The strength of the electric field", false);
    start_plan(&view, slice);
    SW_TRY(sw_heat_draw(&view, &heat, error));
    sw_surface_draw_metal(&view, &pictures->surface, "stroke='#fff' stroke-opacity='.8'");
    finish_plan(&view);
    fputs("</svg>\n", stream);
    return SW_OK;
}

static SwStatus write_mesh_picture(FILE *stream, const void *context, SwError *error) {
    enum { HEADING = 36 };
    const SwPictures *pictures = context;
    const char *name = pictures->stage.model->name;
    const SwView oblique = sw_view_oblique(stream, &pictures->stage), plan = plan_view(stream, pictures);
    sw_svg_open(stream, oblique.width, oblique.height + plan.height + 2 * HEADING, name, true);
    sw_svg_text(stream, 16, 24, "font-size='16' font-weight='bold'", name);
    fprintf(stream, "<g transform='translate(0 %d)'>\n", HEADING);
    SW_TRY(sw_surface_draw(&oblique, &pictures->surface, error));
    fprintf(stream, "</g>\n<g transform='translate(0 %g)'>\n", oblique.height + 2 * HEADING);
    char caption[96];
    snprintf(caption, sizeof caption, "The mesh at %s", pictures->place);
    sw_svg_text(stream, 16, -8, "font-weight='bold'", caption);
    SW_TRY(draw_cells(&plan, pictures, error));
    fputs("</g>\n</svg>\n", stream);
    return SW_OK;
}

SwStatus sw_mesh_picture_write(const char *path, const SwModel *model, const SwMesh *mesh, SwError *error) {
    SW_SCRATCH(scratch);
    SwPictures pictures;
    SW_TRY(sw_pictures_prepare(&scratch, model, mesh, &pictures, error));
    return sw_write_file(path, write_mesh_picture, &pictures, error);
}
