#include "solve/direct.h"

#include "base/constants.h"
#include "base/parallel.h"
#include "solve/sweep.h"

#include <math.h>

// What a usual sweep takes, for the prediction. A basis that has no room to grow further splits its band instead.
enum { USUAL_TERMS = 6, USUAL_VECTORS = 10, USUAL_VECTORS_A_TERMINAL = 12 };

#define SMALL_LOSS_ANGLE 0.05

static double entry_bytes(const SwDirect *direct) {
    return direct->real ? sizeof(double) : sizeof(SwComplex);
}

static int usual_vectors(int driven) {
    return USUAL_VECTORS + USUAL_VECTORS_A_TERMINAL * driven;
}

static void predict_memory(SwDirect *direct, int driven) {
    const SwSystem *system = direct->system;
    const double n = system->unknown_count;
    const double table =
        entry_bytes(direct) * system->kind_count * (system->diagonal ? SW_DIAGONAL_ENTRIES : SW_NODE_ENTRIES);
    const double vectors =
        n * (entry_bytes(direct) * usual_vectors(driven) + sizeof(SwComplex) * (USUAL_TERMS + 3 + 3.0 * driven));
    direct->bytes = USUAL_TERMS * table +
                    direct->side_by_side * (sw_factor_bytes(&direct->tree, direct->arithmetic) + table + vectors);
}

// The factor only has to point the way. Where the losses are those of good metals and dielectrics, that of the real
// part of W does so as well, for a quarter of the work.
static bool is_nearly_lossless(const SwSystem *system) {
    const SwModel *model = system->model;
    for (const SwSheet *sheet = system->sheets; sheet < system->sheets + system->sheet_count; sheet++)
        if (sheet->kind < model->material_count ? model->materials[sheet->kind].kind != SW_METAL
                                                : model->elements[sheet->kind - model->material_count].resistance != 0)
            return false;
    for (int k = 0; k < system->kind_count; k++)
        if (system->kinds[k].pml)
            return false;
    for (int i = 0; i < 3 * model->material_count; i++) {
        if (model->materials[i / 3].kind != SW_MEDIUM)
            continue;
        const SwMedium medium = sw_material_medium(
            &model->materials[i / 3], 2 * SW_PI * model->frequency[i % 3 * (model->frequency_count - 1) / 2]);
        for (int a = 0; a < 3; a++)
            if (fmax(fabs(carg(medium.epsilon.at[a][a])), fabs(carg(medium.mu.at[a][a]))) > SMALL_LOSS_ANGLE &&
                !system->lossless)
                return false;
    }
    return true;
}

SwStatus sw_direct_plan(SwPool *pool, const SwSystem *system, const SwSolverOptions *options, int parities, int driven,
                        int threads, double memory, SwDirect *direct, SwError *error) {
    const bool real = !options->always_complex && system->reciprocal && is_nearly_lossless(system);
    *direct = (SwDirect){.system = system,
                         .real = real && system->lossless,
                         .arithmetic = !system->reciprocal ? SW_COMPLEX_GENERAL
                                       : real              ? SW_REAL_SYMMETRIC
                                                           : SW_COMPLEX_SYMMETRIC,
                         .make_inverse = sw_frontal_inverse};
    const SwGraph graph = sw_system_graph(system);
    for (direct->side_by_side = SW_MIN(parities, threads);;) {
        SW_SCRATCH(attempt);
        direct->threads = threads / direct->side_by_side;
        SW_TRY(sw_dissect(&attempt, &graph, direct->threads, &direct->tree, error));
        predict_memory(direct, driven);
        if (direct->bytes <= memory || threads == 1 || direct->bytes > 2 * direct->side_by_side * memory) {
            direct->spare_bytes = fmax(0, memory - direct->bytes);
            sw_pool_adopt(pool, &attempt);
            return SW_OK;
        }
        threads = direct->side_by_side > 1 ? threads : 1;
        direct->side_by_side = 1;
    }
}

typedef struct {
    const SwDirect *direct;
    int count;
    const SwProblem *problems;
    SwAnswer *answers;
    SwInverse inverses[SW_MOST_PARITIES]; // one for each thread that takes parities
} Job;

typedef struct {
    bool converged;
    SwError error;
} Outcome;

static SwStatus sweep_parity(const Job *job, int parity, int thread, SwSweep sweep, bool *converged, SwError *error) {
    const SwDirect *direct = job->direct;
    const SwProblem *problem = &job->problems[parity];
    const double spare =
        direct->spare_bytes / (direct->side_by_side * entry_bytes(direct) * direct->system->unknown_count);
    const int terminals = problem->parity->terminal_count;
    sweep.most_vectors = usual_vectors(terminals) + (int)fmin(spare, 80 + 10 * terminals);
    sweep.inverse = &job->inverses[thread];
    return sw_sweep(problem, &sweep, &job->answers[parity], converged, error);
}

// Clears the bit in `wanted` of each parity that converges.
static SwStatus try_band(const Job *job, int first, int end, unsigned *wanted, SwError *error) {
    SW_SCRATCH(scratch);
    const SwDirect *direct = job->direct;
    const SwProblem *problem = job->problems;
    SwExpansion expansion;
    SW_TRY(sw_expansion_create(&scratch, direct->system, direct->real, end - first, problem->frequency + first,
                               1e-3 * problem->tolerance, problem->threads, &expansion, error));
    if (expansion.count == 0)
        return SW_OK;

    const SwSweep sweep = {.first = first,
                           .end = end,
                           .expansion = &expansion,
                           .tree = &direct->tree,
                           .real_basis = direct->arithmetic == SW_REAL_SYMMETRIC};
    Outcome outcomes[SW_MOST_PARITIES] = {0};
    SW_FOR_SHARED(p, job->count, direct->side_by_side, 1,
                  if (*wanted >> p & 1)
                      sweep_parity(job, p, sw_thread, sweep, &outcomes[p].converged, &outcomes[p].error));
    for (int p = 0; p < job->count; p++) {
        if (outcomes[p].error.status != SW_OK) {
            *error = outcomes[p].error;
            return error->status;
        }
        *wanted &= ~((unsigned)outcomes[p].converged << p);
    }
    return SW_OK;
}

static SwStatus solve_band(const Job *job, int first, int end, unsigned wanted, SwError *error) {
    if (!job->problems->options->each_point || end - first == 1)
        SW_TRY(try_band(job, first, end, &wanted, error));
    if (!wanted)
        return SW_OK;
    if (end - first == 1)
        SW_FAIL(SW_FAILED, "the direct solver could not reduce its residual at %.9g GHz",
                job->problems->frequency[first] / 1e9);
    SW_TRY(solve_band(job, first, (first + end) / 2, wanted, error));
    return solve_band(job, (first + end) / 2, end, wanted, error);
}

SwStatus sw_direct_solve(const SwDirect *direct, int count, const SwProblem *problems, SwAnswer *answers,
                         SwError *error) {
    SW_SCRATCH(scratch);
    Job job = {.direct = direct, .count = count, .problems = problems, .answers = answers};
    SwStatus status = SW_OK;
    for (int i = 0; i < direct->side_by_side && status == SW_OK; i++)
        status = direct->make_inverse(&scratch, direct->inverse_context, &direct->tree, direct->arithmetic,
                                      direct->threads, &job.inverses[i], error);
    if (status == SW_OK)
        status = solve_band(&job, 0, problems->frequency_count, (1u << count) - 1, error);
    for (int i = 0; i < direct->side_by_side; i++)
        if (job.inverses[i].destroy)
            job.inverses[i].destroy(job.inverses[i].state);
    return status;
}
