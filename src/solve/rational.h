// Fills a long list of frequencies from a few samples, by barycentric rational interpolation (the AAA algorithm). Each
// fit is tried on fresh samples where it is least sure; a stretch that fails is halved, down to sampling every point.
#ifndef SW_SOLVE_RATIONAL_H
#define SW_SOLVE_RATIONAL_H

#include "base/error.h"
#include "base/matrix3.h"

// Computes the `width` values at one frequency of the list.
typedef SwStatus (*SwSampler)(void *context, int index, SwComplex *values, SwError *error);

// `values` is [frequency][width].
SwStatus sw_rational_fill(int count, const double *frequency, int width, double tolerance, SwSampler sampler,
                          void *context, SwComplex *values, SwError *error);

// Pick `i` of `picks` different indices below `count`: both ends, and closer together near them.
int sw_spread_index(int i, int picks, int count);

#endif
