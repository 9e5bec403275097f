#include "study/study.h"

#include "base/constants.h"
#include "base/vector.h"
#include "study/extrapolation.h"
#include "study/ladder.h"
#include "study/outcome.h"

#include <stdlib.h>
#include <string.h>

SwStudyOptions sw_study_defaults(void) {
    return (SwStudyOptions){.refine = -1, .shortcuts = {true, true}, .time_limit = SW_DEFAULT_TIME_LIMIT};
}

double sw_study_accuracy(const SwModel *model, const SwStudyOptions *options) {
    return options->accuracy > 0 ? options->accuracy : model->accuracy > 0 ? model->accuracy : SW_DEFAULT_ACCURACY;
}

static int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static SwStatus list_frequencies(SwPool *pool, SwStudy *study, SwError *error) {
    const SwModel *model = study->model;
    const SwStudyOptions *options = study->options;
    const int count = model->frequency_count;
    study->field_count = SW_MAX(options->field_count, 1);
    study->field_frequency = options->field_count ? options->field_frequency : &model->frequency[count / 2];
    SW_ALLOC(pool, study->frequency, count + study->field_count);
    memcpy(study->frequency, model->frequency, count * sizeof *study->frequency);
    for (int f = 0; f < options->field_count; f++) {
        const double frequency = study->frequency[count + f] = options->field_frequency[f];
        if (!(frequency > model->frequency[0] * (1 - 1e-9) && frequency < model->frequency[count - 1] * (1 + 1e-9)))
            SW_FAIL(SW_BAD_INPUT, "a field is wanted at %.9g GHz, outside the case's band of %.9g to %.9g GHz",
                    frequency / 1e9, model->frequency[0] / 1e9, model->frequency[count - 1] / 1e9);
    }
    if (options->field_count)
        qsort(study->frequency, count + options->field_count, sizeof *study->frequency, compare_numbers);
    for (int f = 0; f < count + options->field_count; f++)
        if (f == 0 || study->frequency[f] != study->frequency[study->frequency_count - 1])
            study->frequency[study->frequency_count++] = study->frequency[f];
    return SW_OK;
}

// The meshes are solved in turn in two places, so that the last good one outlives one that does not fit.
typedef struct {
    SwStudy study;
    SwLadder ladder;
    SwSolvedMesh meshes[2];
    SwPool best_pool; // owns the result's network
    SwNetwork networks[SW_MAX_LEVELS];
} Climb;

static void free_climb(Climb *climb) {
    sw_solved_mesh_free(&climb->meshes[0]);
    sw_solved_mesh_free(&climb->meshes[1]);
    sw_pool_free(&climb->best_pool);
}

static SwStatus solve_level(SwPool *scratch, Climb *climb, SwResult *result, SwError *error) {
    const int index = result->level_count;
    SwSolvedMesh *level = &climb->meshes[index % 2];
    SwNetwork *network = &climb->networks[index];
    sw_solved_mesh_free(level);
    SW_TRY(sw_level_create(&climb->study, climb->ladder.divisions, level, error));
    SW_TRY(sw_level_solve(&climb->study, level, error));
    SW_TRY(sw_level_network(scratch, &climb->study, level, network, error));
    sw_ladder_finish_level(&climb->ladder);
    result->levels[result->level_count++] = (SwLevel){
        climb->ladder.divisions, level->mesh.cell_count, level->system.unknown_count, climb->ladder.seconds, NAN, NAN};
    return sw_outcome_refer(&level->ports, network, error);
}

static SwStatus estimate_error(Climb *climb, SwResult *result, double *floor, SwError *error) {
    const int count = result->level_count;
    SwSequence sequence = {.count = SW_MIN(count, 3),
                           .reciprocal = sw_model_is_reciprocal(climb->study.model),
                           .frequency_floor = sw_mesher_error_floor(climb->study.mesher),
                           .floor = 1e-5 + climb->study.tolerance};
    for (int i = 0; i < sequence.count; i++) {
        sequence.divisions[i] = result->levels[count - sequence.count + i].divisions;
        sequence.networks[i] = &climb->networks[count - sequence.count + i];
    }
    sw_pool_free(&climb->best_pool);
    SW_TRY(sw_extrapolate(&climb->best_pool, &sequence, &result->network, &result->extrapolated, floor, error));
    SwLevel *level = &result->levels[count - 1];
    const SwNetwork *last = &climb->networks[count - 1];
    level->estimate = result->error_estimate = sw_network_largest_error(&result->network);
    if (count > 1)
        level->change =
            sw_vector_distance(last->frequency_count * last->port_count * last->port_count, last->s, last[-1].s);
    return SW_OK;
}

// Sets `reason` if it has to stop short of the accuracy.
static SwStatus refine(SwPool *scratch, Climb *climb, SwResult *result, const char **reason, SwError *error) {
    SwMonitor *monitor = climb->study.monitor;
    const int warnings = monitor ? monitor->warning_count : 0;
    for (;;) {
        // What a coarse mesh warned of, such as a mode just above cutoff, may not hold on the last one.
        const int earlier_warnings = monitor ? monitor->warning_count : 0;
        if (monitor)
            monitor->warning_count = warnings;
        const SwStatus status = solve_level(scratch, climb, result, error);
        const SwSolvedMesh *level = &climb->meshes[result->level_count % 2];
        if (status != SW_OK && level->too_large && result->level_count > 0) {
            if (monitor)
                monitor->warning_count = earlier_warnings;
            SW_REQUIRE_MEMORY(*reason = sw_pool_print(scratch, "%s", error->message));
            return SW_OK;
        }
        if (status != SW_OK && level->too_coarse && sw_ladder_skip(&climb->ladder))
            continue;
        SW_TRY(status);

        // In a mitred bend the first three levels look of second order, yet their limit overshoots by half its step.
        climb->ladder.one_more = level->mesh.uniform_axis >= 0 && !level->system.diagonal;
        double floor;
        SW_TRY(estimate_error(climb, result, &floor, error));
        if (sw_ladder_is_done(&climb->ladder, result->error_estimate, floor, result->accuracy, reason))
            return SW_OK;
    }
}

SwStatus sw_study_solve(SwPool *pool, const SwModel *model, const SwStudyOptions *options, SwMonitor *monitor,
                        SwResult *result, SwError *error) {
    SW_SCRATCH(scratch);
    const double started = sw_seconds();
    if (model->port_count == 0)
        SW_FAIL_AT((SwPlace){.file = model->file}, "the case has no ports");
    if (options->field_port < 0 || options->field_port >= sw_model_network_size(model))
        SW_FAIL(SW_BAD_INPUT, "the field is to be driven at port %d, but there are %d", options->field_port + 1,
                sw_model_network_size(model));
    *result = (SwResult){.error_estimate = NAN};
    if (options->refine < 0)
        result->accuracy = sw_study_accuracy(model, options);

    Climb climb __attribute__((cleanup(free_climb))) = {0};
    SW_TRY(sw_study_create(&scratch, model, options, monitor, &climb.study, error));
    SW_TRY(list_frequencies(&scratch, &climb.study, error));
    climb.study.tolerance = fmin(1e-5, fmax(1e-7, 1e-3 * result->accuracy));
    climb.ladder = sw_ladder_start(&climb.study);
    const char *reason = NULL;
    if (options->refine < 0) {
        SW_TRY(refine(&scratch, &climb, result, &reason, error));
    } else {
        SW_TRY(solve_level(&climb.best_pool, &climb, result, error));
        result->network = climb.networks[0];
    }
    if (reason && result->error_estimate > result->accuracy)
        SW_REQUIRE_MEMORY(result->shortfall =
                              sw_ladder_shortfall(pool, result->error_estimate, result->accuracy, reason));

    SwSolvedMesh *last = &climb.meshes[(result->level_count - 1) % 2];
    SW_TRY(sw_outcome_complete(pool, &climb.study, last, result, error));
    result->mesh = last->mesh;
    sw_pool_adopt(pool, &last->mesh_pool);
    sw_pool_adopt(pool, &climb.best_pool);
    result->seconds = sw_seconds() - started;
    return SW_OK;
}
