// Long complex vectors.
#ifndef SW_BASE_VECTOR_H
#define SW_BASE_VECTOR_H

#include "base/matrix3.h"

#include <stdint.h>

SwComplex sw_vector_dot(int n, const SwComplex *x, const SwComplex *y);   // xᵀ y
SwComplex sw_vector_inner(int n, const SwComplex *x, const SwComplex *y); // xᴴ y
double sw_vector_norm(int n, const SwComplex *x);
double sw_vector_distance(int n, const SwComplex *x, const SwComplex *y); // the largest |x − y|; NAN if one is
void sw_vector_scale(int n, SwComplex factor, SwComplex *x);
void sw_vector_add(int n, SwComplex factor, const SwComplex *x, SwComplex *sum);

// Turns x to the phase in which it is most nearly real, and drops what is left of its imaginary part.
void sw_vector_make_real(int n, SwComplex *x);

// A fixed function of `seed` that looks random, between −1 and 1.
static inline double sw_noise(uint64_t seed) {
    seed = (seed + 1) * 0x9e3779b97f4a7c15u;
    seed = (seed ^ seed >> 31) * 0xd6e8feb86659fd93u;
    return (double)((seed ^ seed >> 32) & 0xffffffffu) / 0x80000000u - 1;
}

#endif
