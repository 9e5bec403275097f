// Lays a process out for the kernel, and steps it.
#include "base/constants.h"
#include "transient/layout.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>

enum { LEAST_BLOCKS_A_THREAD = 400 }; // with fewer, waiting for each other costs the threads more than they gain

enum { SIGN_PATTERNS = 6561 }; // 3 to the power of SW_LANES

// With a margin of zeros at either end, into which a term may reach.
static SwLanes *aligned_lanes(SwPool *pool, size_t count) {
    char *memory = sw_pool_alloc(pool, count + 3, sizeof(SwLanes));
    return memory ? (SwLanes *)(memory + -(uintptr_t)memory % sizeof(SwLanes)) + 1 : NULL;
}

// A block holds only one medium with memory. Otherwise cells keep their order, so that neighbours lie in rows.
static SwStatus place_cells(SwPool *pool, SwEngine *engine, SwError *error) {
    const SwProcess *process = engine->process;
    SW_ALLOC(pool, engine->place, process->system->node_count);
    int next = 0;
    for (int group = -1; group < process->media.count; group++) {
        if (group >= 0 && process->media.items[group].stub_count == 0)
            continue;
        for (int cell = 0; cell < process->system->node_count; cell++) {
            const int medium = process->media.of_node[cell];
            if (group == (process->media.items[medium].stub_count > 0 ? medium : -1))
                engine->place[cell] = next++;
        }
        next = (next + SW_LANES - 1) / SW_LANES * SW_LANES;
    }
    engine->block_count = next / SW_LANES;
    engine->stride = (engine->block_count | 1) * SW_LANES; // odd, so that the links' rows fall in different cache sets
    return SW_OK;
}

// P of each triple, then Λ of each.
typedef struct {
    SwMat3 matrix[4];
    SwNodeFrame frame;
} Coefficients;

static Coefficients coefficients(const SwProcess *process, int cell) {
    const SwCellShape shape = process->system->kinds[process->system->kind[cell]].shape;
    const SwNodeLaws laws =
        sw_node_laws(&shape, &process->media.items[process->media.of_node[cell]].medium, process->system->tau);
    return (Coefficients){{sw_mat3_inverse(laws.electric.plus), sw_mat3_inverse(laws.magnetic.plus),
                           sw_mat3_sum(1, laws.electric.plus, 1, laws.electric.minus),
                           sw_mat3_sum(1, laws.magnetic.plus, 1, laws.magnetic.minus)},
                          sw_node_frame(&shape)};
}

static void classify(const Coefficients *cell, SwBlockOfCells *block) {
    for (int m = 0; m < 4; m++)
        for (int i = 0; i < 9; i++) {
            block->full |= i % 4 != 0 && cell->matrix[m].at[i / 3][i % 3] != 0;
            block->lossy |= m >= 2 && cell->matrix[m].at[i / 3][i % 3] != 0;
        }
}

static void store(const Coefficients *cell, const SwBlockOfCells *block, int lane) {
    const int size = sw_block_matrix_size(block), skip = block->full ? 1 : 4;
    for (int m = 0; m < (block->lossy ? 4 : 2); m++)
        for (int i = 0; i < size; i++)
            block->data[SW_STUBS + m * size + i][lane] = cell->matrix[m].at[i * skip / 3][i * skip % 3];
    if (!block->memory)
        return;
    SwLanes *frame = block->data + sw_block_frame_offset(block);
    for (int i = 0; i < 9; i++)
        frame[i][lane] = cell->frame.field_per_volt.at[i / 3][i % 3];
    frame[9][lane] = cell->frame.volume / SW_C0;
}

static size_t data_size(const SwBlockOfCells *block) {
    return sw_block_frame_offset(block) + (block->memory ? SW_FRAME_SIZE + block->memory->state_count : 0);
}

static SwStatus fill_blocks(SwPool *pool, SwEngine *engine, SwError *error) {
    const SwProcess *process = engine->process;
    SW_ALLOC(pool, engine->blocks, engine->block_count);
    for (int cell = 0; cell < process->system->node_count; cell++) {
        SwBlockOfCells *block = &engine->blocks[engine->place[cell] / SW_LANES];
        const SwMemory *memory = &process->media.items[process->media.of_node[cell]];
        const Coefficients numbers = coefficients(process, cell);
        classify(&numbers, block);
        block->memory = memory->stub_count > 0 ? memory : NULL;
    }
    size_t total = 0;
    for (int b = 0; b < engine->block_count; b++)
        total += data_size(&engine->blocks[b]);
    SwLanes *data = aligned_lanes(pool, total);
    SW_REQUIRE_MEMORY(data);
    for (int b = 0; b < engine->block_count; b++) {
        engine->blocks[b].data = data;
        data += data_size(&engine->blocks[b]);
    }
    for (int cell = 0; cell < process->system->node_count; cell++) {
        const Coefficients numbers = coefficients(process, cell);
        store(&numbers, &engine->blocks[engine->place[cell] / SW_LANES], engine->place[cell] % SW_LANES);
    }
    return SW_OK;
}

// The terms of one link in a block, whose lanes hold these cells or −1. Returns their number.
static int find_terms(const SwEngine *engine, const int *slot, const int *cells, int link, SwTerm terms[SW_LANES]) {
    SwLanes signs[SW_LANES] = {0};
    int count = 0;
    for (int lane = 0, digit = 1; lane < SW_LANES && cells[lane] >= 0; lane++, digit *= 3) {
        const int own = SW_LINKS * cells[lane] + link;
        const SwOrigin origin = engine->process->origins[own];
        const int from = (slot[own] > 0 ? slot[own] : sw_engine_wave(engine, origin.from)) - lane;
        const int sign = slot[own] > 0 ? 1 : origin.sign;
        int t = 0;
        while (t < count && terms[t].from != from)
            t++;
        if (t == count)
            terms[count++] = (SwTerm){.from = from};
        terms[t].signs += sign > 0 ? digit : 2 * digit;
        signs[t][lane] = sign;
    }
    for (int t = 0; t < count; t++) {
        engine->signs[terms[t].signs] = signs[t];
        terms[t].last = t == count - 1;
    }
    return count;
}

static SwStatus connect_blocks(SwPool *pool, SwEngine *engine, const int *slot, SwError *error) {
    SW_SCRATCH(scratch);
    int *cell_at, count = 0, room = 0;
    SW_REQUIRE_MEMORY(engine->signs = aligned_lanes(pool, SIGN_PATTERNS));
    SW_ALLOC(&scratch, cell_at, engine->stride);
    for (int i = 0; i < engine->stride; i++)
        cell_at[i] = -1;
    for (int cell = 0; cell < engine->process->system->node_count; cell++)
        cell_at[engine->place[cell]] = cell;
    for (int b = 0; b < engine->block_count; b++)
        for (int link = 0; link < SW_LINKS; link++) {
            if (engine->flat && !sw_flat_link_is_open(link))
                continue;
            SW_RESERVE(pool, engine->terms, room, count + SW_LANES);
            SwTerm *terms = engine->terms + count;
            const int found = find_terms(engine, slot, cell_at + b * SW_LANES, link, terms);
            const bool in_a_row = terms->signs == SIGN_PATTERNS / 2; // all its digits are 1
            engine->blocks[b].from[link] = in_a_row ? terms->from : ~count;
            count += in_a_row ? 0 : found;
        }
    return SW_OK;
}

SwStatus sw_engine_create(SwPool *pool, const SwProcess *process, int threads, SwEngine **created, SwError *error) {
    SW_SCRATCH(scratch);
    if (process->system->node_count > INT_MAX / (4 * SW_LINKS))
        SW_FAIL(SW_BAD_INPUT, "%d cells are too many to step in time", process->system->node_count);
    SwEngine *engine;
    SW_ALLOC(pool, engine, 1);
    *engine = (SwEngine){.process = process, .flat = process->system->mesh->uniform_axis >= 0};
    SW_TRY(place_cells(pool, engine, error));
    engine->threads = SW_MAX(1, SW_MIN(threads, engine->block_count / LEAST_BLOCKS_A_THREAD));
    SW_TRY(fill_blocks(pool, engine, error));
    int *slot, slot_count;
    SW_ALLOC(&scratch, slot, SW_LINKS * process->system->node_count);
    SW_TRY(sw_circuits_create(pool, engine, slot, &slot_count, error));
    SW_TRY(connect_blocks(pool, engine, slot, error));
    const size_t size = ((size_t)SW_LINKS * engine->stride + slot_count) / SW_LANES + 1;
    SW_REQUIRE_MEMORY(engine->now = (double *)aligned_lanes(pool, size));
    SW_REQUIRE_MEMORY(engine->before = (double *)aligned_lanes(pool, size));
    *created = engine;
    return SW_OK;
}

void sw_engine_step(SwEngine *engine, int branch, double drive) {
    sw_engine_apply_deflections(engine);
    const long blocks = engine->block_count, parts = engine->threads;
    if (parts == 1) {
        sw_engine_scatter(engine, 0, engine->block_count);
    } else {
#pragma omp parallel for num_threads(parts) schedule(static)
        for (long part = 0; part < parts; part++)
            sw_engine_scatter(engine, (int)(blocks * part / parts), (int)(blocks * (part + 1) / parts));
    }
    double *scattered = engine->before;
    engine->before = engine->now;
    engine->now = scattered;
    engine->step++;
    sw_circuits_step(engine, branch, drive);
}
