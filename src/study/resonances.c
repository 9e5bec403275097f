#include "study/resonances.h"

#include "base/constants.h"
#include "base/parallel.h"
#include "solve/eigen.h"
#include "study/extrapolation.h"
#include "study/field.h"
#include "study/ladder.h"

#include <stdlib.h>

// A coarse mesh may put a resonance this far outside the band.
#define MARGIN 0.08

enum { VECTORS_AS_TERMINALS = 8 };

typedef struct {
    int count;
    SwEigenmode modes[SW_MOST_RESONANCES]; // the voltages last as long as their mesh
} Spectrum;

typedef struct {
    SwStudy study;
    SwLadder ladder;
    SwSolvedMesh meshes[2];
    int divisions[SW_MAX_LEVELS];
    Spectrum (*spectra)[SW_MOST_PARITIES]; // [level]
} Search;

static void free_search(Search *search) {
    sw_solved_mesh_free(&search->meshes[0]);
    sw_solved_mesh_free(&search->meshes[1]);
}

typedef struct {
    SwPool pool;
    SwError error;
} Outcome;

static SwStatus solve_parity(SwPool *pool, const Search *search, const SwDirect *direct, int parity, SwError *error) {
    const SwModel *model = search->study.model;
    const double margin = search->study.options->refine < 0 ? MARGIN : 0;
    Spectrum *spectrum = &search->spectra[search->ladder.count][parity];
    SwSystem system;
    SW_TRY(sw_system_with_walls(pool, direct->system, sw_mirrors_image(&direct->system->mesh->mirrors, parity), &system,
                                error));
    const double high = model->frequency[model->frequency_count - 1] * (1 + margin);
    double low = model->frequency[0] * (1 - margin);
    if (search->ladder.count >= 2) { // a finer mesh finds nothing far below the lowest mode of the last one
        const Spectrum *before = &search->spectra[search->ladder.count - 1][parity];
        low = fmax(low, 0.8 * (before->count ? creal(before->modes->omega) / (2 * SW_PI) : high));
    }
    return sw_eigenmodes(pool, direct, &system, low, high, search->study.monitor, &spectrum->count, spectrum->modes,
                         error);
}

static SwStatus solve_level(Search *search, SwError *error) {
    SW_SCRATCH(scratch);
    const SwStudy *study = &search->study;
    SwSolvedMesh *level = &search->meshes[search->ladder.count % 2];
    sw_solved_mesh_free(level);
    SW_TRY(sw_level_create(study, search->ladder.divisions, level, error));
    const int parities = sw_mirrors_image_count(&level->mesh.mirrors);
    SwDirect direct;
    SW_TRY(sw_direct_plan(&scratch, &level->system, &study->options->solver, parities, VECTORS_AS_TERMINALS,
                          study->threads, sw_level_memory(study, level), &direct, error));
    SW_TRY(sw_level_require_memory(study, level, level->mesh.cell_count, direct.bytes, error));
    Outcome outcomes[SW_MOST_PARITIES] = {0};
    SW_FOR_SHARED(p, parities, direct.side_by_side, 1,
                  solve_parity(&outcomes[p].pool, search, &direct, p, &outcomes[p].error));
    for (int p = 0; p < parities; p++)
        sw_pool_adopt(&level->pool, &outcomes[p].pool);
    for (int p = 0; p < parities; p++)
        if (outcomes[p].error.status != SW_OK) {
            *error = outcomes[p].error;
            return error->status;
        }
    search->divisions[search->ladder.count] = search->ladder.divisions;
    sw_ladder_finish_level(&search->ladder);
    return SW_OK;
}

// Modes come and go at the ends of the band. This is the offset that lines the coarse list up best with the fine one.
static int best_offset(const Spectrum *fine, const Spectrum *coarse) {
    double least = INFINITY;
    int best = 0;
    for (int offset = -fine->count; offset <= coarse->count; offset++) {
        double cost = 0;
        for (int i = 0; i < fine->count; i++)
            cost += i + offset < 0 || i + offset >= coarse->count
                        ? MARGIN
                        : fabs(creal(coarse->modes[i + offset].omega / fine->modes[i].omega) - 1);
        best = cost < least ? offset : best;
        least = fmin(least, cost);
    }
    return best;
}

// The limit of a mode of the last level, and its relative error.
static SwComplex follow(const Search *search, int parity, int mode, double *relative_error) {
    const int last = search->ladder.count - 1;
    SwComplex omega[3] = {[2] = search->spectra[last][parity].modes[mode].omega};
    int found = 1, n[3] = {[2] = search->divisions[last]};
    for (; found < 3 && found <= last; found++) {
        const Spectrum *coarse = &search->spectra[last - found][parity];
        mode += best_offset(&search->spectra[last - found + 1][parity], coarse);
        if (mode < 0 || mode >= coarse->count)
            break;
        omega[2 - found] = coarse->modes[mode].omega;
        n[2 - found] = search->divisions[last - found];
    }
    double doubt;
    const SwComplex limit = sw_limit(found, n, omega, &doubt);
    *relative_error = search->study.options->refine >= 0 ? NAN
                      : found == 1                       ? MARGIN
                                   : doubt / cabs(limit) + sw_mesher_error_floor(search->study.mesher) + 1e-8;
    return limit;
}

// Lists the modes of the band, with their fields if there is a pool for them. Returns their largest error in `worst`.
static SwStatus list_modes(SwPool *pool, const Search *search, SwResonances *result, double *worst, SwError *error) {
    const SwModel *model = search->study.model;
    const SwSolvedMesh *level = &search->meshes[(search->ladder.count - 1) % 2];
    const int parities = sw_mirrors_image_count(&level->mesh.mirrors);
    result->count = 0;
    *worst = 0;
    for (int p = 0; p < parities; p++) {
        const Spectrum *spectrum = &search->spectra[search->ladder.count - 1][p];
        for (int m = 0; m < spectrum->count; m++) {
            SwResonance mode = {.field = {.frequency = creal(spectrum->modes[m].omega) / (2 * SW_PI), .port = -1}};
            const SwComplex omega = follow(search, p, m, &mode.error);
            mode.frequency = creal(omega) / (2 * SW_PI);
            mode.q = cimag(omega) > 1e-13 * creal(omega) ? creal(omega) / (2 * cimag(omega)) : INFINITY;
            const double outside = fmax(model->frequency[0] / mode.frequency,
                                        mode.frequency / model->frequency[model->frequency_count - 1]) -
                                   1;
            if (outside < mode.error && mode.error < MARGIN) // it may yet turn out to be inside
                *worst = fmax(*worst, mode.error);
            if (outside > 0)
                continue;
            *worst = fmax(*worst, mode.error);
            const SwFieldPart part = {spectrum->modes[m].voltage, sw_mirrors_image(&level->mesh.mirrors, p),
                                      1 / sqrt(parities)};
            if (pool)
                SW_TRY(sw_field_create(pool, &level->system, &part, 1, &mode.field, error));
            result->modes[result->count++] = mode;
        }
    }
    return SW_OK;
}

static SwStatus refine(SwPool *pool, Search *search, double accuracy, SwResonances *result, SwError *error) {
    const char *reason = NULL;
    double worst = INFINITY;
    while (!reason) {
        const SwStatus status = solve_level(search, error);
        if (status != SW_OK && search->meshes[search->ladder.count % 2].too_large && search->ladder.count > 0) {
            reason = error->message;
            break;
        }
        SW_TRY(status);
        SW_TRY(list_modes(NULL, search, result, &worst, error));
        if (search->study.options->refine >= 0)
            return SW_OK;
        if (sw_ladder_is_done(&search->ladder, worst, sw_mesher_error_floor(search->study.mesher), accuracy, &reason))
            break;
    }
    if (worst > accuracy)
        SW_REQUIRE_MEMORY(result->shortfall = sw_ladder_shortfall(pool, worst, accuracy, reason));
    return SW_OK;
}

static int compare_modes(const void *first, const void *second) {
    const double a = ((const SwResonance *)first)->frequency, b = ((const SwResonance *)second)->frequency;
    return (a > b) - (a < b);
}

SwStatus sw_study_resonances(SwPool *pool, const SwModel *model, const SwStudyOptions *options, SwMonitor *monitor,
                             SwResonances *result, SwError *error) {
    SW_SCRATCH(scratch);
    const double started = sw_seconds();
    if (model->frequency_count < 2)
        SW_FAIL_AT((SwPlace){.file = model->file},
                   "resonances are sought within a band, but the case has one frequency");
    SwStudyOptions all_fields = *options;
    all_fields.shortcuts.uniform = false;
    Search search __attribute__((cleanup(free_search))) = {0};
    SW_TRY(sw_study_create(&scratch, model, &all_fields, monitor, &search.study, error));
    search.study.closed = true;
    search.ladder = sw_ladder_start(&search.study);
    *result = (SwResonances){0};
    SW_ALLOC(&scratch, search.spectra, SW_MAX_LEVELS);
    SW_ALLOC(pool, result->modes, SW_MOST_PARITIES * SW_MOST_RESONANCES);
    SW_TRY(refine(pool, &search, options->accuracy > 0 ? options->accuracy : SW_DEFAULT_RESONANCE_ACCURACY, result,
                  error));

    double worst;
    SW_TRY(list_modes(pool, &search, result, &worst, error));
    qsort(result->modes, result->count, sizeof *result->modes, compare_modes);
    SwSolvedMesh *last = &search.meshes[(search.ladder.count - 1) % 2];
    result->mesh = last->mesh;
    sw_pool_adopt(pool, &last->mesh_pool);
    result->seconds = sw_seconds() - started;
    return SW_OK;
}
