#include "network/dense.h"

#include <math.h>

static void swap_rows(SwComplex *x, SwComplex *y, int count) {
    for (int j = 0; j < count; j++) {
        const SwComplex kept = x[j];
        x[j] = y[j];
        y[j] = kept;
    }
}

static void scale_row(SwComplex *row, SwComplex factor, int count) {
    for (int j = 0; j < count; j++)
        row[j] *= factor;
}

static void subtract_row(SwComplex *restrict row, SwComplex factor, const SwComplex *restrict other, int count) {
    for (int j = 0; j < count; j++)
        row[j] -= factor * other[j];
}

// Gaussian elimination with partial pivoting. It skips zeros, which makes a long chain of parts cheap.
bool sw_dense_solve(int n, SwComplex *a, int columns, SwComplex *b) {
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            if (sw_abs2(a[i * n + k]) > sw_abs2(a[pivot * n + k]))
                pivot = i;
        const double size = sw_abs2(a[pivot * n + k]);
        if (!isnormal(size))
            return false;
        if (pivot != k) {
            swap_rows(a + k * n, a + pivot * n, n);
            swap_rows(b + k * columns, b + pivot * columns, columns);
        }
        const SwComplex inverse = conj(a[k * n + k]) / size;
        scale_row(a + k * n + k + 1, inverse, n - k - 1);
        scale_row(b + k * columns, inverse, columns);
        for (int i = k + 1; i < n; i++)
            if (a[i * n + k] != 0) {
                subtract_row(a + i * n + k + 1, a[i * n + k], a + k * n + k + 1, n - k - 1);
                subtract_row(b + i * columns, a[i * n + k], b + k * columns, columns);
            }
    }
    for (int i = n - 2; i >= 0; i--)
        for (int k = i + 1; k < n; k++)
            if (a[i * n + k] != 0)
                subtract_row(b + i * columns, a[i * n + k], b + k * columns, columns);
    return true;
}
