// One node, for programs that study the method or add to it.
#include "api/call.h"

#include "base/constants.h"
#include "node/deflection.h"

#include <math.h>
#include <string.h>

_Static_assert((int)STUBWAVE_LINKS == SW_LINKS && (int)STUBWAVE_STUBS == SW_STUBS, "the same node");
_Static_assert(sizeof(StubwaveNodeMatrices) == sizeof(SwNodeMatrices), "copied as bytes");
_Static_assert(sizeof(StubwaveFields) == sizeof(SwFieldPair), "copied as bytes");

struct StubwaveNode {
    SwPool pool;
    SwDeflectedNode deflected;
};

static SwStatus read_tensor(const double from[3][3], const char *name, bool definite, SwMat3 *tensor, SwError *error) {
    memcpy(tensor->at, from, sizeof tensor->at);
    const double rounding = 1e-12 * (fabs(from[0][0]) + fabs(from[1][1]) + fabs(from[2][2]));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            if (!(fabs(from[i][j] - from[j][i]) <= rounding))
                SW_FAIL(SW_BAD_INPUT, "%s must be finite and symmetric", name);
    double eigenvalues[3];
    sw_mat3_eigenvalues(*tensor, eigenvalues);
    if (!(definite ? eigenvalues[0] > 0 : eigenvalues[0] >= -rounding))
        SW_FAIL(SW_BAD_INPUT, "%s must be positive %sdefinite, but has the eigenvalue %g", name,
                definite ? "" : "semi-", eigenvalues[0]);
    return SW_OK;
}

static SwStatus read_shape(const StubwaveCell *cell, SwCellShape *shape, SwError *error) {
    for (int v = 0; v < 8; v++) {
        SwMat3 edges;
        for (int axis = 0; axis < 3; axis++)
            for (int i = 0; i < 3; i++)
                edges.at[i][axis] = cell->vertex[v | 1 << axis][i] - cell->vertex[v & ~(1 << axis)][i];
        const double jacobian = sw_mat3_determinant(edges);
        if (!(jacobian > 0 && isfinite(jacobian)))
            SW_FAIL(SW_BAD_INPUT, "the cell must be convex and right-handed, but is not at vertex %d", v);
    }
    SwHexahedron hexahedron;
    memcpy(hexahedron.vertex, cell->vertex, sizeof hexahedron.vertex);
    *shape = sw_cell_shape(&hexahedron);
    return SW_OK;
}

static SwStatus read_cell(const StubwaveCell *cell, SwCellShape *shape, SwNodeMedium *medium, double *bound,
                          SwError *error) {
    SW_TRY(read_shape(cell, shape, error));
    SW_TRY(read_tensor(cell->epsilon, "epsilon", true, &medium->epsilon, error));
    SW_TRY(read_tensor(cell->mu, "mu", true, &medium->mu, error));
    SW_TRY(read_tensor(cell->kappa_e, "kappa_e", false, &medium->kappa_e, error));
    SW_TRY(read_tensor(cell->kappa_m, "kappa_m", false, &medium->kappa_m, error));
    *bound = sw_node_stability_bound(shape, medium->epsilon, medium->mu, -1);
    return SW_OK;
}

StubwaveStatus stubwave_cell_stability_bound(const StubwaveCell *cell, double *bound, StubwaveError *error) {
    SwCellShape shape;
    SwNodeMedium medium;
    SwCall call = sw_call_begin();
    return sw_call_end(&call, read_cell(cell, &shape, &medium, bound, &call.error), error);
}

static SwStatus create(const StubwaveCell *cell, double tau, StubwaveNode **node, SwError *error) {
    SwCellShape shape;
    SwNodeMedium medium;
    double bound;
    SW_TRY(read_cell(cell, &shape, &medium, &bound, error));
    if (!(tau > 0 && tau < bound))
        SW_FAIL(SW_BAD_INPUT, "expected a time step between 0 and the stability bound of %g s, found %g", bound, tau);
    SwPool pool = {0};
    SW_ALLOC(&pool, *node, 1);
    **node = (StubwaveNode){pool, sw_deflected_node(&shape, &medium, tau)};
    return SW_OK;
}

StubwaveStatus stubwave_node_create(const StubwaveCell *cell, double tau, StubwaveNode **node, StubwaveError *error) {
    *node = NULL;
    SwCall call = sw_call_begin();
    return sw_call_end(&call, create(cell, tau, node, &call.error), error);
}

void stubwave_node_free(StubwaveNode *node) {
    sw_handle_free(node);
}

void stubwave_node_matrices(const StubwaveNode *node, StubwaveNodeMatrices *matrices) {
    const SwNodeMatrices own = sw_node_matrices(&node->deflected.blocks);
    memcpy(matrices, &own, sizeof own);
}

static SwStatus respond(const SwDeflectedNode *node, double frequency, StubwaveComplex response[SW_LINKS][SW_LINKS],
                        SwError *error) {
    if (!(frequency > 0 && frequency < 0.5 / node->tau))
        SW_FAIL(SW_BAD_INPUT, "expected a frequency between 0 and %g Hz, found %g", 0.5 / node->tau, frequency);
    const SwPhase phase = sw_phase(2 * M_PI * frequency, node->tau);
    const SwNodeResponse triples = sw_node_response(&node->blocks, &phase);
    SwComplex matrix[SW_LINKS][SW_LINKS];
    sw_node_response_matrix(&triples, matrix);
    memcpy(response, matrix, sizeof matrix);
    return SW_OK;
}

StubwaveStatus stubwave_node_response(const StubwaveNode *node, double frequency,
                                      StubwaveComplex response[STUBWAVE_LINKS][STUBWAVE_LINKS], StubwaveError *error) {
    SwCall call = sw_call_begin();
    return sw_call_end(&call, respond(&node->deflected, frequency, response, &call.error), error);
}

typedef struct {
    StubwavePerturbation perturbation;
    void *context;
} Host;

static void ask_host(void *context, const SwNodeView *own, SwFieldPair *current) {
    const Host *host = context;
    StubwaveNodeView view = {.time = own->time, .tau = own->tau};
    memcpy(&view.before, &own->before, sizeof view.before);
    memcpy(&view.unperturbed, &own->free, sizeof view.unperturbed);
    memcpy(view.e_per_j, own->e_per_j.at, sizeof view.e_per_j);
    memcpy(view.h_per_m, own->h_per_m.at, sizeof view.h_per_m);
    StubwaveFields answer = {0};
    host->perturbation(host->context, &view, &answer);
    memcpy(current, &answer, sizeof answer);
}

void stubwave_node_step(StubwaveNode *node, StubwavePerturbation perturbation, void *context,
                        const double in[STUBWAVE_LINKS], double out[STUBWAVE_LINKS]) {
    Host host = {perturbation, context};
    sw_deflected_node_step(&node->deflected, perturbation ? ask_host : NULL, &host, in, out);
}
