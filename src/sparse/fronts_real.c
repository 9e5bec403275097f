#include "sparse/fronts.h"

#include <cblas.h>

typedef double Scalar;

// c −= a bᵀ
static void subtract_product(int m, int n, int k, const Scalar *a, int lda, const Scalar *b, Scalar *c, int ldc) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, m, n, k, -1, a, lda, b, n, 1, c, ldc);
}

#define KERNELS sw_real_fronts
#include "sparse/fronts_template.h"
