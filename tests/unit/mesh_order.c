// S converges at second order on the mesher's levels, which extrapolation relies on.
#include "check.h"
#include "study/study.h"

static SwComplex reflection(const SwModel *model, int refine) {
    SwStudyOptions options = sw_study_defaults();
    options.refine = refine;
    options.threads = 1;
    SwMonitor monitor = {0};
    SwResult result;
    CHECK_OK(sw_study_solve(pool, model, &options, &monitor, &result, error));
    return result.network.s[0];
}

// Halving the cells leaves a quarter of the error. At a sharp edge without grading it would leave 0.4 to 0.5 of it.
static void check_order(const char *obstacle) {
    const char *text = sw_pool_print(pool,
                                     "units: mm\nfrequency: [10 GHz]\nmaterials: {glass: {epsilon: 4}}\nsolids:\n"
                                     "- {material: air, box: {x: [0, 22], y: [0, 10], z: [0, 30]}}\n- {%s}\nports:\n"
                                     "- {type: waveguide, x: [0, 22], y: [0, 10], z: 0}\n"
                                     "- {type: waveguide, x: [0, 22], y: [0, 10], z: 30}\n",
                                     obstacle);
    SwModel model;
    CHECK_OK(sw_model_read_text(pool, text, "case.yaml", (SwSettings){0}, &model, error));
    const SwComplex s[3] = {reflection(&model, 1), reflection(&model, 2), reflection(&model, 3)};
    CHECK_NEAR((s[2] - s[1]) / (s[1] - s[0]), 0.25, 0.06);
}

static void edge_of_a_sheet(void) {
    check_order("material: pec, box: {x: [0, 8], y: [0, 10], z: 15}");
}

static void round_post(void) {
    check_order("material: pec, cylinder: {x: 8, y: [0, 10], z: 15, radius: 1}");
}

static void dielectric_rod(void) {
    check_order("material: glass, cylinder: {x: 8, y: [0, 10], z: 15, radius: 4}");
}

static void tip_of_a_slanting_wedge(void) {
    check_order("material: pec, prism: {y: [0, 10], points: [[0, 10], [9, 16], [0, 13]]}");
}

TESTS(edge_of_a_sheet, round_post, dielectric_rod, tip_of_a_slanting_wedge)
