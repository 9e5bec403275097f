#include "base/output.h"
#include "check.h"

static SwMat3 random_matrix(void) {
    SwMat3 x;
    for (int i = 0; i < 9; i++)
        x.at[i / 3][i % 3] = random_uniform(-1, 1);
    return x;
}

static void inverse_undoes_a_matrix(void) {
    const SwCMat3 x = sw_cmat3_sum(1, sw_cmat3_from_real(random_matrix()), I, sw_cmat3_from_real(random_matrix()));
    const SwCMat3 product = sw_cmat3_product(x, sw_cmat3_inverse(x));
    for (int i = 0; i < 9; i++)
        CHECK_NEAR(product.at[i / 3][i % 3], i % 4 == 0, 1e-12);
}

static void eigenvalues_are_roots_of_the_determinant(void) {
    for (int trial = 0; trial < 100; trial++) {
        const SwMat3 x = random_matrix(), symmetric = sw_mat3_sum(1, x, 1, sw_mat3_transpose(x));
        double value[3];
        sw_mat3_eigenvalues(symmetric, value);
        CHECK(value[0] < value[1] && value[1] < value[2]);
        for (int i = 0; i < 3; i++)
            CHECK_NEAR(sw_mat3_determinant(sw_mat3_sum(1, symmetric, -1, sw_mat3_scalar(value[i]))), 0, 1e-12);
    }
}

static SwStatus write_word(FILE *stream, const void *word, SwError *failure) {
    fputs(word ? word : "half", stream);
    if (!word)
        sw_error_set(failure, SW_FAILED, (SwPlace){0}, "gave up");
    return word ? SW_OK : SW_FAILED;
}

static void failed_write_keeps_the_earlier_file(void) {
    const char *path = scratch_path("result");
    CHECK_OK(sw_write_file(path, write_word, "whole", error));
    CHECK_FAILS(sw_write_file(path, write_word, NULL, error), SW_FAILED, "gave up");
    char content[16] = "";
    FILE *stream = fopen(path, "r");
    CHECK(stream && fgets(content, sizeof content, stream) && fclose(stream) == 0);
    CHECK(strcmp(content, "whole") == 0);
    CHECK_FAILS(sw_write_file("/dev/full", write_word, "lost", error), SW_FAILED, "No space left");
}

TESTS(inverse_undoes_a_matrix, eigenvalues_are_roots_of_the_determinant, failed_write_keeps_the_earlier_file)
