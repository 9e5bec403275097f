// How the engine keeps its state: in blocks of eight cells, one in each lane of a vector.
//
// The nodes are stepped in the gauge L = P, where P = y T₊⁻¹ (5.8). With Λ = (T₊ + T₋)/y, which is the loss:
//   w = z_in + s,   u = P w,   z_out = u − z_in,   s ← w − z_out − Λ u.
// That needs one matrix for a lossless triple, and keeps its energy however that matrix was rounded.
#ifndef SW_TRANSIENT_LAYOUT_H
#define SW_TRANSIENT_LAYOUT_H

#include "transient/engine.h"

enum { SW_LANES = 8 };

typedef double SwLanes __attribute__((vector_size(SW_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

// The waves incident on one link of a block are a sum of a few terms: eight waves in a row, each times 0 or ±1.
typedef struct {
    int from;
    short signs; // in the engine's table
    bool last;
} SwTerm;

typedef struct {
    int from[SW_LINKS];     // the first of eight waves in a row; or, if negative, ~ the index of the first term
    bool full, lossy;       // whether the matrices have entries off the diagonal; whether Λ is there
    const SwMemory *memory; // NULL without memory stubs
    // The numbers: 6 stubs; P of each triple; if lossy, Λ of each; with memory, SW_FRAME_SIZE and then its states.
    SwLanes *data;
} SwBlockOfCells;

enum { SW_FRAME_SIZE = 10 }; // SwNodeFrame's matrix by rows, then the volume over c

static inline int sw_block_matrix_size(const SwBlockOfCells *block) {
    return block->full ? 9 : 3;
}

static inline int sw_block_frame_offset(const SwBlockOfCells *block) {
    return SW_STUBS + sw_block_matrix_size(block) * (block->lossy ? 4 : 2);
}

typedef struct SwCircuits SwCircuits;
typedef struct SwDeflected SwDeflected;

struct SwEngine {
    const SwProcess *process;
    bool flat; // one cell thick: only links 1, 3, 4, 6 and, on the upper lid, 10 and 11 are kept
    int threads, block_count;
    int stride; // a wave lies at link · stride + place; the waves that circuits send back lie after all those
    int *place; // [cell]: SW_LANES · block + lane
    SwBlockOfCells *blocks;
    SwTerm *terms;
    SwLanes *signs;       // indexed by their digits in base 3
    double *now, *before; // the waves that left the cells at t and at t − τ
    long step;
    SwCircuits *circuits;
    SwDeflected *deflected;
};

static inline bool sw_flat_link_is_open(int link) {
    return link < 8 && sw_link_axis(link) == 2;
}

static inline int sw_engine_wave(const SwEngine *engine, int link) {
    return link % SW_LINKS * engine->stride + engine->place[link / SW_LINKS];
}

// kernel.c: scatters the waves `now` in some blocks, and writes the new ones over `before`.
void sw_engine_scatter(const SwEngine *engine, int first, int end);

// circuits.c. Each link with a tap, or joined to one, gets an entry of `slot`: where its incident wave will lie.
SwStatus sw_circuits_create(SwPool *pool, SwEngine *engine, int *slot, int *slot_count, SwError *error);
void sw_circuits_step(const SwEngine *engine, int driven, double drive);

// observe.c
void sw_engine_apply_deflections(const SwEngine *engine);

#endif
