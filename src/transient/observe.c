// The engine's state one cell at a time: to read it, and to deflect it.
#include "base/constants.h"
#include "transient/layout.h"

typedef struct {
    SwNodeFrame frame;
    SwMat3 inverse[2];
    SwNodeView view;
} DeflectedCell;

struct SwDeflected {
    SwDeflection deflection;
    DeflectedCell *cells;
    SwDeflected *next;
};

static double outgoing(const SwEngine *engine, const double *waves, int cell, int link) {
    const double *own = waves + engine->place[cell];
    if (engine->flat && (link == 8 || link == 9))
        return -own[(link + 2) * engine->stride];
    return own[link * engine->stride];
}

static double incident(const SwEngine *engine, const double *waves, int cell, int link) {
    if (engine->flat && !sw_flat_link_is_open(link))
        return -outgoing(engine, waves, cell, link);
    const int from = engine->blocks[engine->place[cell] / SW_LANES].from[link], lane = engine->place[cell] % SW_LANES;
    if (from >= 0)
        return waves[from + lane];
    const SwTerm *term = &engine->terms[~from];
    while (engine->signs[term->signs][lane] == 0)
        term++;
    return engine->signs[term->signs][lane] * waves[term->from + lane];
}

void sw_engine_link(const SwEngine *engine, int link, double *voltage, double *current) {
    const double in = incident(engine, engine->now, link / SW_LINKS, link % SW_LINKS);
    const double out = outgoing(engine, engine->now, link / SW_LINKS, link % SW_LINKS);
    *voltage = in + out; // (A.1)
    *current = (in - out) / SW_Z0;
}

static void incident_triples(const SwEngine *engine, const double *waves, int cell, double triples[SW_LINKS]) {
    double links[SW_LINKS];
    for (int link = 0; link < SW_LINKS; link++)
        links[link] = incident(engine, waves, cell, link);
    SW_LINKS_TO_TRIPLES(links, triples);
}

// (3.3), (3.4)
static SwFieldPair last_fields(const SwEngine *engine, int cell, const SwNodeFrame *frame) {
    double u[SW_LINKS], links[SW_LINKS], out[SW_LINKS];
    incident_triples(engine, engine->before, cell, u);
    for (int link = 0; link < SW_LINKS; link++)
        links[link] = outgoing(engine, engine->now, cell, link);
    SW_LINKS_TO_TRIPLES(links, out);
    for (int p = 0; p < 3; p++) {
        u[SW_ELECTRIC + p] += out[SW_ELECTRIC + p];
        u[SW_MAGNETIC + p] -= out[SW_MAGNETIC + p];
    }
    return sw_node_fields(frame, u);
}

static SwNodeFrame frame_of(const SwEngine *engine, int cell) {
    const SwSystem *system = engine->process->system;
    return sw_node_frame(&system->kinds[system->kind[cell]].shape);
}

SwFieldPair sw_engine_fields(const SwEngine *engine, int cell) {
    const SwNodeFrame frame = frame_of(engine, cell);
    return last_fields(engine, cell, &frame);
}

// P of one triple of the cell at this place.
static SwMat3 stored_matrix(const SwEngine *engine, int place, int triple) {
    const SwBlockOfCells *block = &engine->blocks[place / SW_LANES];
    const int size = sw_block_matrix_size(block), skip = block->full ? 1 : 4;
    SwMat3 p = {0};
    for (int i = 0; i < size; i++)
        p.at[i * skip / 3][i * skip % 3] = block->data[SW_STUBS + triple * size + i][place % SW_LANES];
    return p;
}

// The stubs s hold sᵀ (2 − P)⁻¹ P s, which is positive exactly where τ is stable.
static double stub_energy(const SwEngine *engine, int place, int triple) {
    const SwLanes *stubs = engine->blocks[place / SW_LANES].data + 3 * triple;
    double s[3], sum = 0;
    SwMat3 p = stored_matrix(engine, place, triple);
    for (int i = 0; i < 3; i++) {
        const bool carried = !engine->flat || (i == 2) == (triple == 0);
        s[i] = carried ? stubs[i][place % SW_LANES] : 0;
        p.at[i][i] *= carried;
    }
    const SwMat3 form = sw_mat3_product(sw_mat3_inverse(sw_mat3_sum(1, sw_mat3_scalar(2), -1, p)), p);
    for (int i = 0; i < 3; i++)
        sum += s[i] * sw_dot3(form.at[i], s);
    return sum;
}

double sw_engine_energy(const SwEngine *engine) {
    double sum = 0;
    for (int cell = 0; cell < engine->process->system->node_count; cell++) {
        sum += stub_energy(engine, engine->place[cell], 0) + stub_energy(engine, engine->place[cell], 1);
        for (int link = 0; link < SW_LINKS; link++) {
            const double wave = incident(engine, engine->now, cell, link);
            sum += wave * wave;
        }
    }
    return sum * engine->process->system->tau / SW_Z0;
}

SwStatus sw_engine_deflect(SwPool *pool, SwEngine *engine, const SwDeflection *deflection, SwError *error) {
    SwDeflected *added;
    SW_ALLOC(pool, added, 1);
    SW_ALLOC(pool, added->cells, deflection->count);
    added->deflection = *deflection;
    for (int i = 0; i < deflection->count; i++) {
        DeflectedCell *cell = &added->cells[i];
        cell->frame = frame_of(engine, deflection->cells[i]);
        for (int triple = 0; triple < 2; triple++)
            cell->inverse[triple] = stored_matrix(engine, engine->place[deflection->cells[i]], triple);
        cell->view = sw_node_view(&cell->frame, cell->inverse, engine->process->system->tau);
        cell->view.cell = i;
    }
    added->next = engine->deflected;
    engine->deflected = added;
    return SW_OK;
}

// D of (5.9) follows the same N as the stubs, so they carry it: in the engine's gauge, J is taken from them.
static void deflect_cell(const SwEngine *engine, const SwDeflection *deflection, DeflectedCell *deflected) {
    const int cell = deflection->cells[deflected->view.cell], lane = engine->place[cell] % SW_LANES;
    SwLanes *stubs = engine->blocks[engine->place[cell] / SW_LANES].data;
    double w[SW_LINKS], u[SW_STUBS], j[SW_STUBS];
    incident_triples(engine, engine->now, cell, w);
    for (int p = 0; p < SW_STUBS; p++)
        w[p] += stubs[p][lane];
    for (int p = 0; p < SW_STUBS; p++)
        u[p] = sw_dot3(deflected->inverse[p / 3].at[p % 3], w + p / 3 * 3);
    deflected->view.time = (double)engine->step * engine->process->system->tau;
    deflected->view.before = last_fields(engine, cell, &deflected->frame);
    deflected->view.free = sw_node_fields(&deflected->frame, u);
    SwFieldPair current = {0};
    deflection->perturbation(deflection->context, &deflected->view, &current);
    sw_node_currents(&deflected->frame, &current, j);
    for (int p = 0; p < SW_STUBS; p++)
        stubs[p][lane] -= j[p];
}

void sw_engine_apply_deflections(const SwEngine *engine) {
    for (const SwDeflected *each = engine->deflected; each; each = each->next)
        for (int i = 0; i < each->deflection.count; i++)
            if (!each->deflection.active || each->deflection.active[i])
                deflect_cell(engine, &each->deflection, &each->cells[i]);
}
