#include "sparse/factor.h"

#include "base/constants.h"
#include "base/parallel.h"
#include "sparse/fronts.h"

#include <stdatomic.h>
#include <string.h>

static const SwFrontKernels *kernels_of(SwArithmetic arithmetic) {
    return arithmetic == SW_REAL_SYMMETRIC ? &sw_real_fronts : &sw_complex_fronts;
}

static int halves_of(SwArithmetic arithmetic) {
    return arithmetic == SW_COMPLEX_GENERAL ? 2 : 1;
}

static size_t stack_entries(const SwDissection *tree) {
    return tree->branch_count * (tree->stack_size[0] + tree->stack_size[1]) + tree->trunk_size;
}

double sw_factor_bytes(const SwDissection *tree, SwArithmetic arithmetic) {
    return (double)(tree->factor_size + stack_entries(tree)) * kernels_of(arithmetic)->size * halves_of(arithmetic);
}

SwStatus sw_factor_create(SwPool *pool, const SwDissection *tree, SwArithmetic arithmetic, int threads,
                          SwFactor *factor, SwError *error) {
    *factor = (SwFactor){tree, arithmetic, threads,
                         sw_pool_alloc(pool, halves_of(arithmetic) * tree->factor_size, kernels_of(arithmetic)->size)};
    SW_REQUIRE_MEMORY(factor->panels);
    return SW_OK;
}

static SwFrontMatrix panels_of(const SwFactor *factor, const SwFront *front) {
    SwFrontMatrix matrix = {.halves = halves_of(factor->arithmetic), .own = front->own, .border = front->border};
    for (int half = 0; half < matrix.halves; half++)
        matrix.panel[half] = (char *)factor->panels +
                             (half * factor->tree->factor_size + front->panel) * kernels_of(factor->arithmetic)->size;
    return matrix;
}

static int branch_start(const SwDissection *tree, int branch) {
    return branch == 0 ? 0 : tree->branch_end[branch - 1];
}

typedef struct {
    const SwFactor *factor;
    SwNodeMatrix matrix;
    const void *context;
    char *stacks, *work;
    SwMonitor *monitor;
    atomic_llong done; // multiplications
    atomic_bool cancelled;
} Job;

static SwFrontMatrix matrix_of(const Job *job, int index) {
    const SwDissection *tree = job->factor->tree;
    const SwFront *front = &tree->fronts[index];
    int branch = 0;
    while (branch < tree->branch_count && index >= tree->branch_end[branch])
        branch++;
    size_t offset = branch * (tree->stack_size[0] + tree->stack_size[1]) + front->update;
    if (branch < tree->branch_count && front->depth % 2)
        offset += tree->stack_size[0];
    SwFrontMatrix matrix = panels_of(job->factor, front);
    for (int half = 0; half < matrix.halves; half++)
        matrix.square[half] =
            job->stacks + (half * stack_entries(tree) + offset) * kernels_of(job->factor->arithmetic)->size;
    return matrix;
}

static void factorise_front(const Job *job, int index, char *work, int threads) {
    const SwDissection *tree = job->factor->tree;
    const SwFrontKernels *kernels = kernels_of(job->factor->arithmetic);
    const SwFront *front = &tree->fronts[index];
    const SwFrontMatrix matrix = matrix_of(job, index);
    kernels->clear(&matrix, threads);
    for (int i = front->first_node; front->child[0] < 0 && i < front->end_node; i++) {
        SwComplex node[SW_LINKS][SW_LINKS] = {0};
        const unsigned links = job->matrix(job->context, tree->order[i], node);
        kernels->add_node(&matrix, node, links, tree->slot[tree->order[i]]);
    }
    for (int c = 0; c < 2 && front->child[c] >= 0; c++) {
        const SwFrontMatrix child = matrix_of(job, front->child[c]);
        kernels->add_child(&matrix, &child, tree->row_in_parent + tree->fronts[front->child[c]].rows, threads);
    }
    kernels->eliminate(&matrix, work, threads);
}

static void factorise_fronts(Job *job, int first, int end, int thread, int threads) {
    const SwDissection *tree = job->factor->tree;
    char *work = job->work + (size_t)thread * SW_FRONT_WORK * kernels_of(job->factor->arithmetic)->size;
    for (int f = first; f < end && !job->cancelled; f++) {
        factorise_front(job, f, work, threads);
        const long long own = tree->fronts[f].own, border = tree->fronts[f].border;
        const long long cost = own * (own * own / 3 + own * border + border * border) / 2;
        if (cost < 10000000)
            continue;
        SwError ignored;
        const double fraction = (double)(atomic_fetch_add(&job->done, cost) + cost) / tree->multiplications;
        if (sw_progress(job->monitor, "factorising", fraction, &ignored) != SW_OK)
            job->cancelled = true;
    }
}

SwStatus sw_factor_compute(SwFactor *factor, SwNodeMatrix matrix, const void *context, SwMonitor *monitor,
                           SwError *error) {
    SW_SCRATCH(scratch);
    const SwDissection *tree = factor->tree;
    const size_t size = kernels_of(factor->arithmetic)->size;
    Job job = {.factor = factor, .matrix = matrix, .context = context, .monitor = monitor};
    SW_ALLOC(&scratch, job.stacks, halves_of(factor->arithmetic) * stack_entries(tree) * size);
    SW_ALLOC(&scratch, job.work, (size_t)factor->threads * SW_FRONT_WORK * size);
    SW_FOR_SHARED(b, tree->branch_count, SW_MIN(factor->threads, tree->branch_count), 1,
                  factorise_fronts(&job, branch_start(tree, b), tree->branch_end[b], sw_thread, 1));
    factorise_fronts(&job, branch_start(tree, tree->branch_count), tree->front_count, 0, factor->threads);
    if (job.cancelled)
        SW_FAIL(SW_CANCELLED, "cancelled");
    return SW_OK;
}

// The vectors in the order of elimination, as [step][vector]. What a branch adds to the trunk's rows is kept apart from
// the other branches until all are done.
typedef struct {
    const SwFactor *factor;
    int count;
    SwComplex *x, *spill, *work;
} Solve;

typedef enum { LOAD, STORE, ADD } Move;

// The kernels take each vector apart from the others; real ones take its real and imaginary parts as two.
static inline void move_row(const Solve *s, SwComplex *row, SwComplex *work, int i, int rows, Move mode) {
    const bool real = s->factor->arithmetic == SW_REAL_SYMMETRIC;
    for (int v = 0; v < s->count; v++) {
        double *re = (double *)(work + (size_t)v * rows) + (real ? i : 2 * i), *im = re + (real ? rows : 1);
        double *entry = (double *)&row[v];
        if (mode == LOAD) {
            *re = entry[0];
            *im = entry[1];
        } else {
            entry[0] = mode == ADD ? entry[0] + *re : *re;
            entry[1] = mode == ADD ? entry[1] + *im : *im;
        }
    }
}

static void sweep_front(const Solve *s, int index, int branch, bool up) {
    const SwDissection *tree = s->factor->tree;
    const SwFront *front = &tree->fronts[index];
    const SwFrontMatrix matrix = panels_of(s->factor, front);
    const SwFrontKernels *kernels = kernels_of(s->factor->arithmetic);
    const int rows = front->own + front->border, columns = s->count * (int)(sizeof(SwComplex) / kernels->size);
    const int *border = tree->row_step + front->rows;
    const size_t count = s->count, trunk_rows = tree->unknown_count - tree->trunk_first;
    SwComplex *work = s->work + (size_t)branch * tree->largest_front * count;

    if (up)
        memset(work, 0, rows * count * sizeof *work);
    for (int i = 0; i < front->own; i++)
        move_row(s, s->x + (front->first + i) * count, work, i, rows, LOAD);
    for (int i = 0; !up && i < front->border; i++)
        move_row(s, s->x + border[i] * count, work, front->own + i, rows, LOAD);
    (up ? kernels->forward : kernels->backward)(&matrix, work, columns);
    for (int i = 0; i < front->own; i++)
        move_row(s, s->x + (front->first + i) * count, work, i, rows, STORE);
    for (int i = 0; up && i < front->border; i++) {
        const bool apart = branch > 0 && border[i] >= tree->trunk_first;
        move_row(s,
                 apart ? s->spill + (branch * trunk_rows + border[i] - tree->trunk_first) * count
                       : s->x + border[i] * count,
                 work, front->own + i, rows, ADD);
    }
}

static void sweep_fronts(const Solve *s, int first, int end, int branch, bool up) {
    for (int f = first; f < end; f++)
        sweep_front(s, up ? f : first + end - 1 - f, branch, up);
}

SwStatus sw_factor_solve(const SwFactor *factor, SwComplex *vectors, int count, SwError *error) {
    SW_SCRATCH(scratch);
    const SwDissection *tree = factor->tree;
    const size_t n = tree->unknown_count, trunk_entries = (n - tree->trunk_first) * count;
    const int branches = tree->branch_count, threads = SW_MIN(factor->threads, branches);
    Solve s = {.factor = factor, .count = count};
    SW_ALLOC(&scratch, s.x, n * count);
    SW_ALLOC(&scratch, s.spill, branches * trunk_entries);
    SW_ALLOC(&scratch, s.work, (size_t)branches * tree->largest_front * count);
    for (size_t u = 0; u < n; u++)
        for (int v = 0; v < count; v++)
            s.x[(size_t)tree->step[u] * count + v] = vectors[v * n + u];

    SW_FOR_SHARED(b, branches, threads, 1, sweep_fronts(&s, branch_start(tree, b), tree->branch_end[b], b, true));
    for (int b = 1; b < branches; b++)
        for (size_t i = 0; i < trunk_entries; i++)
            s.x[(size_t)tree->trunk_first * count + i] += s.spill[b * trunk_entries + i];
    sweep_fronts(&s, branch_start(tree, branches), tree->front_count, 0, true);
    sweep_fronts(&s, branch_start(tree, branches), tree->front_count, 0, false);
    SW_FOR_SHARED(b, branches, threads, 1, sweep_fronts(&s, branch_start(tree, b), tree->branch_end[b], b, false));

    for (size_t u = 0; u < n; u++)
        for (int v = 0; v < count; v++)
            vectors[v * n + u] = s.x[(size_t)tree->step[u] * count + v];
    return SW_OK;
}
