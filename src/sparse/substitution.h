// How a front's columns of the factor are stored, and the forward and backward steps with them.
//
// The columns go in blocks of four, each from the block's first row down, with 1/D on the diagonal. A complex block is
// its real parts and then its imaginary parts, and a vector is too; so one real kernel serves both arithmetics.
#ifndef SW_SPARSE_SUBSTITUTION_H
#define SW_SPARSE_SUBSTITUTION_H

#include <stddef.h>

enum { SW_PACKED_WIDTH = 4 };

typedef struct {
    int own, rows;
    int planes; // 1 real, 2 complex
    double *entries;
} SwPacked;

// The entries of one plane in the blocks before that of column `column`.
static inline size_t sw_packed_offset(size_t rows, size_t column) {
    const size_t blocks = column / SW_PACKED_WIDTH;
    return SW_PACKED_WIDTH * (blocks * rows - SW_PACKED_WIDTH * (blocks * (blocks - 1) / 2));
}

static inline size_t sw_packed_size(size_t own, size_t rows) {
    return sw_packed_offset(rows, own + SW_PACKED_WIDTH - 1);
}

// Stores a panel of `own` whole columns, real or complex, with D on its diagonal.
void sw_packed_store(const SwPacked *packed, const double *panel, int threads);

// On `count` vectors of the front's rows: the steps with L and D, and those with U, whose transpose `packed` then is.
void sw_packed_forward(const SwPacked *packed, double *vectors, int count);
void sw_packed_backward(const SwPacked *packed, double *vectors, int count);

#endif
