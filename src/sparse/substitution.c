#include "sparse/substitution.h"

#include "base/constants.h"
#include "base/matrix3.h"
#include "base/parallel.h"

#include <stdint.h>

enum { WIDTH = SW_PACKED_WIDTH };

// One plane of a block, indexed by the front's row and the block's column.
typedef struct {
    double *column[WIDTH];
} Plane;

SW_INLINE Plane plane_of(const SwPacked *packed, int first, int plane) {
    const size_t length = packed->rows - first;
    Plane p;
    for (int k = 0; k < WIDTH; k++)
        p.column[k] = packed->entries + packed->planes * sw_packed_offset(packed->rows, first) +
                      (plane * WIDTH + k) * length - first;
    return p;
}

SW_VECTORISED static void store_block(const SwPacked *packed, const double *panel, int first) {
    const int rows = packed->rows, planes = packed->planes;
    for (int plane = 0; plane < planes; plane++)
        for (int k = 0; k < WIDTH; k++) {
            const Plane p = plane_of(packed, first, plane);
            const int j = first + k;
            if (j >= packed->own) {
                for (int i = first; i < rows; i++)
                    p.column[k][i] = 0;
                continue;
            }
            const double *column = panel + (size_t)j * rows * planes;
            const SwComplex inverse = planes == 1 ? 1 / column[j] : 1 / CMPLX(column[2 * j], column[2 * j + 1]);
            p.column[k][j] = plane ? cimag(inverse) : creal(inverse);
            for (int i = j + 1; planes == 1 && i < rows; i++)
                p.column[k][i] = column[i];
            for (int i = j + 1; planes == 2 && i < rows; i++)
                p.column[k][i] = column[2 * i + plane];
        }
}

void sw_packed_store(const SwPacked *packed, const double *panel, int threads) {
    SW_FOR_SHARED(b, (packed->own + WIDTH - 1) / WIDTH, threads, 8, store_block(packed, panel, b * WIDTH));
}

// x −= P a for the rows from `from` down.
SW_INLINE void subtract(Plane p, int from, int rows, const SwComplex a[WIDTH], double *restrict re,
                        double *restrict im) {
    const double r0 = creal(a[0]), r1 = creal(a[1]), r2 = creal(a[2]), r3 = creal(a[3]);
    const double i0 = cimag(a[0]), i1 = cimag(a[1]), i2 = cimag(a[2]), i3 = cimag(a[3]);
#pragma omp simd
    for (int i = from; i < rows; i++) {
        const double l0 = p.column[0][i], l1 = p.column[1][i], l2 = p.column[2][i], l3 = p.column[3][i];
        re[i] = re[i] - l0 * r0 - l1 * r1 - l2 * r2 - l3 * r3;
        im[i] = im[i] - l0 * i0 - l1 * i1 - l2 * i2 - l3 * i3;
    }
}

// sum += Pᵀ x for the same rows, or j times that.
SW_INLINE void gather(Plane p, int from, int rows, const double *re, const double *im, bool imaginary,
                      SwComplex sum[WIDTH]) {
    double r0 = 0, r1 = 0, r2 = 0, r3 = 0, i0 = 0, i1 = 0, i2 = 0, i3 = 0;
#pragma omp simd reduction(+ : r0, r1, r2, r3, i0, i1, i2, i3)
    for (int i = from; i < rows; i++) {
        const double l0 = p.column[0][i], l1 = p.column[1][i], l2 = p.column[2][i], l3 = p.column[3][i];
        r0 += l0 * re[i];
        r1 += l1 * re[i];
        r2 += l2 * re[i];
        r3 += l3 * re[i];
        i0 += l0 * im[i];
        i1 += l1 * im[i];
        i2 += l2 * im[i];
        i3 += l3 * im[i];
    }
    const double real[WIDTH] = {r0, r1, r2, r3}, imag[WIDTH] = {i0, i1, i2, i3};
    for (int k = 0; k < WIDTH; k++)
        sum[k] += imaginary ? CMPLX(-imag[k], real[k]) : CMPLX(real[k], imag[k]);
}

SW_INLINE SwComplex times(const Plane p[2], bool real, int row, int column, SwComplex x) {
    const SwComplex product = p[0].column[column][row] * x;
    return real ? product : product + p[1].column[column][row] * CMPLX(-cimag(x), creal(x));
}

// Asks for the entries that come after the block, in the `direction` ±1. The processor does not foresee them, since a
// block is read as four short columns side by side.
SW_INLINE void fetch_ahead(const SwPacked *packed, const double *block, int rows, ptrdiff_t direction) {
    enum { AHEAD = 512, LINE = 8, MOST = 2048 };
    const int length = packed->planes * WIDTH * rows;
    const uintptr_t edge = (uintptr_t)(direction > 0 ? block + length : block);
    for (int i = 0; i < SW_MIN(length, MOST); i += LINE) // NOLINTNEXTLINE: it may lie outside the factor
        __builtin_prefetch((const void *)(edge + direction * (ptrdiff_t)sizeof *block * (AHEAD + i)));
}

SW_INLINE void forward(const SwPacked *packed, bool real, double *vectors, int count) {
    const int rows = packed->rows;
    for (int first = 0; first < packed->own; first += WIDTH) {
        const int width = SW_MIN(WIDTH, packed->own - first);
        const Plane p[2] = {plane_of(packed, first, 0), plane_of(packed, first, !real)};
        fetch_ahead(packed, p[0].column[0] + first, rows - first, 1);
        for (double *re = vectors; re < vectors + (size_t)2 * count * rows; re += 2 * rows) {
            double *im = re + rows;
            SwComplex a[WIDTH] = {0};
            for (int k = 0; k < width; k++) {
                a[k] = CMPLX(re[first + k], im[first + k]);
                for (int j = 0; j < k; j++)
                    a[k] -= times(p, real, first + k, j, a[j]);
                const SwComplex scaled = times(p, real, first + k, k, a[k]);
                re[first + k] = creal(scaled);
                im[first + k] = cimag(scaled);
            }
            subtract(p[0], first + width, rows, a, re, im);
            if (real)
                continue;
            for (int k = 0; k < WIDTH; k++)
                a[k] = CMPLX(-cimag(a[k]), creal(a[k]));
            subtract(p[1], first + width, rows, a, re, im);
        }
    }
}

SW_INLINE void backward(const SwPacked *packed, bool real, double *vectors, int count) {
    const int rows = packed->rows;
    for (int first = (packed->own + WIDTH - 1) / WIDTH * WIDTH - WIDTH; first >= 0; first -= WIDTH) {
        const int width = SW_MIN(WIDTH, packed->own - first);
        const Plane p[2] = {plane_of(packed, first, 0), plane_of(packed, first, !real)};
        fetch_ahead(packed, p[0].column[0] + first, rows - first, -1);
        for (double *re = vectors; re < vectors + (size_t)2 * count * rows; re += 2 * rows) {
            double *im = re + rows;
            SwComplex sum[WIDTH] = {0};
            gather(p[0], first + width, rows, re, im, false, sum);
            if (!real)
                gather(p[1], first + width, rows, re, im, true, sum);
            for (int k = width - 1; k >= 0; k--) {
                const SwComplex x = CMPLX(re[first + k], im[first + k]) - sum[k];
                for (int j = 0; j < k; j++)
                    sum[j] += times(p, real, first + k, j, x);
                re[first + k] = creal(x);
                im[first + k] = cimag(x);
            }
        }
    }
}

SW_VECTORISED void sw_packed_forward(const SwPacked *packed, double *vectors, int count) {
    if (packed->planes == 1)
        forward(packed, true, vectors, count);
    else
        forward(packed, false, vectors, count);
}

SW_VECTORISED void sw_packed_backward(const SwPacked *packed, double *vectors, int count) {
    if (packed->planes == 1)
        backward(packed, true, vectors, count);
    else
        backward(packed, false, vectors, count);
}
