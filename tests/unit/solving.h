// For tests that solve a case given as text.
#ifndef SW_TESTS_SOLVING_H
#define SW_TESTS_SOLVING_H

#include "base/vector.h"
#include "check.h"
#include "study/study.h"

#define WR90 "x: [0, 22.86], y: [0, 10.16]"
#define WR90_PORTS(length) "ports: [{type: waveguide, " WR90 ", z: 0}, {type: waveguide, " WR90 ", z: " #length "}]\n"
#define WR90_WIDTH 22.86e-3
#define WR90_HEIGHT 10.16e-3

// In millimetres.
static inline SwModel *model_of(const char *text) {
    SwModel *model = sw_pool_alloc(pool, 1, sizeof *model);
    CHECK_OK(sw_model_read_text(pool, sw_pool_print(pool, "units: mm\n%s", text), "case.yaml", (SwSettings){0}, model,
                                error));
    return model;
}

static inline SwStudyOptions on_mesh(int refine) {
    SwStudyOptions options = sw_study_defaults();
    options.refine = refine;
    return options;
}

static inline SwStudyOptions to_accuracy(double accuracy) {
    SwStudyOptions options = sw_study_defaults();
    options.accuracy = accuracy;
    return options;
}

static inline SwResult solved(const char *text, SwStudyOptions options) {
    SwResult result;
    CHECK_OK(sw_study_solve(pool, model_of(text), &options, NULL, &result, error));
    if (result.shortfall)
        test_fail(__FILE__, __LINE__, "%s", result.shortfall);
    return result;
}

// Ports count from 1, as in S21.
static inline SwComplex entry(const SwResult *result, int frequency, int to, int from) {
    return sw_network_matrix(&result->network, frequency)[(to - 1) * result->network.port_count + from - 1];
}

static inline double difference(const SwResult *a, const SwResult *b) {
    const SwNetwork *network = &a->network;
    CHECK(network->port_count == b->network.port_count && network->frequency_count == b->network.frequency_count);
    return sw_vector_distance(network->frequency_count * network->port_count * network->port_count, network->s,
                              b->network.s);
}

static inline SwComplex guide_gamma(double cutoff_wavenumber, SwComplex epsilon, double frequency) {
    const SwComplex gamma = csqrt(pow(cutoff_wavenumber, 2) - epsilon * pow(2 * SW_PI * frequency / SW_C0, 2));
    return CMPLX(creal(gamma), fabs(cimag(gamma)));
}

#endif
