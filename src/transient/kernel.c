// The inner loop: eight nodes at a time.
#include "base/parallel.h"
#include "transient/layout.h"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

// The connection map (3.2).
SW_INLINE void receive(const SwEngine *engine, const double *waves, int from, SwLanes *in) {
    if (from >= 0) {
        *in = *(const SwLanes *)(waves + from);
        return;
    }
    const SwTerm *term = &engine->terms[~from];
    *in = engine->signs[term->signs] * *(const SwLanes *)(waves + term->from);
    while (!term++->last)
        *in += engine->signs[term->signs] * *(const SwLanes *)(waves + term->from);
}

// The rows and columns from `low` up to `high` of matrix · x.
SW_INLINE void multiply(const SwLanes *matrix, bool full, int low, int high, const SwLanes *x, SwLanes *product) {
    for (int p = low; p < high; p++) {
        product[p] = matrix[full ? 4 * p : p] * x[p];
        for (int q = low; q < high; q++)
            if (full && q != p)
                product[p] += matrix[3 * p + q] * x[q];
    }
}

// One term of (5.12).
SW_INLINE void remember(const SwMemoryStub *stub, int size, const SwLanes field[3], SwLanes *state,
                        SwLanes current[3]) {
    SwLanes drive[SW_POLE_STATES], x[SW_POLE_STATES];
    for (int i = 0; i < size; i++) {
        drive[i] = stub->m[i][0] * field[0] + stub->m[i][1] * field[1] + stub->m[i][2] * field[2];
        x[i] = state[i] + drive[i];
    }
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++)
            drive[i] += stub->n[i][j] * x[j];
        state[i] = drive[i];
        for (int p = 0; p < 3; p++)
            current[p] += stub->l[p][i] * x[i];
    }
}

// Steps the memory of one triple, and leaves its current in the node's stubs.
SW_WIDELY_VECTORISED static void remember_all(const SwBlockOfCells *block, bool magnetic, const SwLanes u[3]) {
    const SwLanes *frame = block->data + sw_block_frame_offset(block);
    SwLanes *state = block->data + sw_block_frame_offset(block) + SW_FRAME_SIZE, field[3], current[3] = {0};
    multiply(frame, true, 0, 3, u, field);
    for (int k = 0; k < block->memory->stub_count; k++) {
        const SwMemoryStub *stub = &block->memory->stubs[k];
        if (stub->magnetic == magnetic && stub->size == 3)
            remember(stub, 3, field, state, current);
        else if (stub->magnetic == magnetic)
            remember(stub, SW_POLE_STATES, field, state, current);
        state += stub->size;
    }
    for (int p = 0; p < 3; p++)
        block->data[3 * magnetic + p] -=
            frame[9] * (frame[p] * current[0] + frame[3 + p] * current[1] + frame[6 + p] * current[2]);
}

// (5.6) on the axes from `low` up to `high` of one triple.
SW_INLINE void scatter_triple(const SwBlockOfCells *block, bool full, bool magnetic, int low, int high, SwLanes *wave) {
    const int size = full ? 9 : 3;
    SwLanes *stub = block->data + 3 * magnetic, w[3], u[3] = {0}, lost[3];
    const SwLanes *matrix = block->data + SW_STUBS + size * magnetic;
    for (int p = low; p < high; p++)
        w[p] = wave[p] + stub[p];
    multiply(matrix, full, low, high, w, u);
    if (block->lossy) {
        multiply(matrix + 2 * size, full, low, high, u, lost);
        for (int p = low; p < high; p++)
            w[p] -= lost[p];
    }
    for (int p = low; p < high; p++) {
        const SwLanes out = u[p] - wave[p];
        stub[p] = w[p] - out;
        wave[p] = magnetic ? -out : out;
    }
    if (block->memory)
        remember_all(block, magnetic, (const SwLanes[]){u[0], u[1], u[2]});
}

SW_INLINE void scatter_solid(const SwEngine *engine, const SwBlockOfCells *block, bool full, double *out) {
    SwLanes links[SW_LINKS], triples[SW_LINKS];
#pragma GCC unroll 12
    for (int link = 0; link < SW_LINKS; link++)
        receive(engine, engine->now, block->from[link], &links[link]);
    SW_LINKS_TO_TRIPLES(links, triples);
    scatter_triple(block, full, false, 0, 3, triples + SW_ELECTRIC);
    scatter_triple(block, full, true, 0, 3, triples + SW_MAGNETIC);
    for (int p = 0; p < 3; p++)
        triples[SW_DIFFERENCE + p] = -triples[SW_DIFFERENCE + p];
    SW_TRIPLES_TO_LINKS(triples, links);
    const size_t stride = engine->stride;
#pragma GCC unroll 12
    for (int link = 0; link < SW_LINKS; link++)
        *(SwLanes *)(out + link * stride) = links[link];
}

// The same where links 0, 2, 5 and 7 carry nothing, and the lower lid's waves are minus the upper's.
SW_INLINE void scatter_flat(const SwEngine *engine, const SwBlockOfCells *block, bool full, const double *in,
                            double *out) {
    const size_t stride = engine->stride;
    SwLanes u1, u3, u4, u6;
    receive(engine, engine->now, block->from[1], &u1);
    receive(engine, engine->now, block->from[3], &u3);
    receive(engine, engine->now, block->from[4], &u4);
    receive(engine, engine->now, block->from[6], &u6);
    const SwLanes u10 = -*(const SwLanes *)(in + 10 * stride), u11 = -*(const SwLanes *)(in + 11 * stride);
    const SwLanes sum[2] = {0.5 * (u3 + u1), 0.5 * (u6 + u4)}, slope[2] = {0.5 * (u3 - u1), 0.5 * (u6 - u4)};
    const SwLanes difference = sum[0] - sum[1], shear[2] = {slope[1] + u11, u10 + slope[0]};
    SwLanes electric[3] = {[2] = sum[0] + sum[1]}, magnetic[3] = {slope[1] - u11, u10 - slope[0]};
    scatter_triple(block, full, false, 2, 3, electric);
    scatter_triple(block, full, true, 0, 2, magnetic);
    *(SwLanes *)(out + 1 * stride) = 0.5 * ((electric[2] - difference) - (shear[1] - magnetic[1]));
    *(SwLanes *)(out + 3 * stride) = 0.5 * ((electric[2] - difference) + (shear[1] - magnetic[1]));
    *(SwLanes *)(out + 4 * stride) = 0.5 * ((electric[2] + difference) - (shear[0] + magnetic[0]));
    *(SwLanes *)(out + 6 * stride) = 0.5 * ((electric[2] + difference) + (shear[0] + magnetic[0]));
    *(SwLanes *)(out + 10 * stride) = 0.5 * (shear[1] + magnetic[1]);
    *(SwLanes *)(out + 11 * stride) = 0.5 * (shear[0] - magnetic[0]);
}

SW_WIDELY_VECTORISED static void scatter_blocks(const SwEngine *shared, int first, int end) {
    const SwEngine engine = *shared; // copies that the stores below cannot be thought to change
    for (int b = first; b < end; b++) {
        const SwBlockOfCells *block = &engine.blocks[b];
        const double *in = engine.now + (size_t)b * SW_LANES;
        double *out = engine.before + (size_t)b * SW_LANES;
        if (engine.flat && block->full)
            scatter_flat(&engine, block, true, in, out);
        else if (engine.flat)
            scatter_flat(&engine, block, false, in, out);
        else if (block->full)
            scatter_solid(&engine, block, true, out);
        else
            scatter_solid(&engine, block, false, out);
    }
}

// Ahead of a pulse the waves fall through the subnormal numbers, which are many times slower.
void sw_engine_scatter(const SwEngine *engine, int first, int end) {
#ifdef __SSE2__
    const unsigned mode = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    scatter_blocks(engine, first, end);
#ifdef __SSE2__
    _MM_SET_FLUSH_ZERO_MODE(mode);
#endif
}
