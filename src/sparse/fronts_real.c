#include "sparse/fronts.h"

#include <cblas.h>

typedef double Scalar;

// c −= a bᵀ
static void subtract_product(int m, int n, int k, const Scalar *a, int lda, const Scalar *b, Scalar *c, int ldc) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, m, n, k, -1, a, lda, b, n, 1, c, ldc);
}

// y −= a x, or aᵀ x
static void subtract_image(enum CBLAS_TRANSPOSE how, int m, int n, const Scalar *a, int lda, const Scalar *x,
                           Scalar *y) {
    cblas_dgemv(CblasColMajor, how, m, n, -1, a, lda, x, 1, 1, y, 1);
}

#define KERNELS sw_real_fronts
#include "sparse/fronts_template.h"
