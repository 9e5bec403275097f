#include "base/vector.h"

#include <cblas.h>
#include <math.h>

SwComplex sw_vector_dot(int n, const SwComplex *x, const SwComplex *y) {
    SwComplex sum;
    cblas_zdotu_sub(n, x, 1, y, 1, &sum);
    return sum;
}

SwComplex sw_vector_inner(int n, const SwComplex *x, const SwComplex *y) {
    SwComplex sum;
    cblas_zdotc_sub(n, x, 1, y, 1, &sum);
    return sum;
}

double sw_vector_norm(int n, const SwComplex *x) {
    return sqrt(creal(sw_vector_inner(n, x, x)));
}

double sw_vector_distance(int n, const SwComplex *x, const SwComplex *y) {
    double largest = 0;
    for (int i = 0; i < n; i++) {
        const double square = sw_abs2(x[i] - y[i]);
        largest = square > largest || isnan(square) ? square : largest;
    }
    return sqrt(largest);
}

void sw_vector_scale(int n, SwComplex factor, SwComplex *x) {
    for (int i = 0; i < n; i++)
        x[i] *= factor;
}

void sw_vector_add(int n, SwComplex factor, const SwComplex *x, SwComplex *sum) {
    cblas_zaxpy(n, &factor, x, 1, sum, 1);
}

void sw_vector_make_real(int n, SwComplex *x) {
    const SwComplex turn = cexp(-0.5 * I * carg(sw_vector_dot(n, x, x)));
    for (int i = 0; i < n; i++)
        x[i] = creal(turn * x[i]);
}
