#include "sparse/fronts.h"

#include <cblas.h>

typedef SwComplex Scalar;

static const Scalar plus = 1, minus = -1;

// c −= a bᵀ
static void subtract_product(int m, int n, int k, const Scalar *a, int lda, const Scalar *b, Scalar *c, int ldc) {
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasTrans, m, n, k, &minus, a, lda, b, n, &plus, c, ldc);
}

#define KERNELS sw_complex_fronts
#include "sparse/fronts_template.h"
