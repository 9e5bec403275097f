// A small case with a closed-form answer, for the tests of the public interface.
#ifndef SW_TESTS_API_GUIDE_H
#define SW_TESTS_API_GUIDE_H

#include "check.h"
#include "stubwave.h"

static const char guide_case[] = "units: mm\n"
                                 "parameters: {a: 22.86, length: 10.5}\n"
                                 "frequency: {start: 9.5 GHz, stop: 10.5 GHz, points: 5}\n"
                                 "solids:\n"
                                 "  - {material: air, box: {x: [0, a], y: [0, 5], z: [0, length]}}\n"
                                 "ports:\n"
                                 "  - {type: waveguide, x: [0, a], y: [0, 5], z: 0}\n"
                                 "  - {type: waveguide, x: [0, a], y: [0, 5], z: length}\n";

static StubwaveError api_error;

#define CHECK_API(call, status) \
    ((call) == (status) ? (void)0 : test_fail(__FILE__, __LINE__, "%s: %s", #call, api_error.message))

static inline StubwaveCase *load_guide(void) {
    StubwaveCase *c;
    CHECK_API(stubwave_case_load_string(guide_case, "guide.yaml", &c, &api_error), STUBWAVE_OK);
    return c;
}

static inline StubwaveResult *solved(const StubwaveCase *c) {
    StubwaveResult *result;
    CHECK_API(stubwave_solve(c, NULL, NULL, &result, &api_error), STUBWAVE_OK);
    return result;
}

static inline SwComplex value_of(StubwaveComplex z) {
    return z.re + I * z.im;
}

// The result is that of an empty guide of this width and length in mm, to the tolerance. Frees it.
static inline void check_guide(StubwaveResult *result, double width, double length, double tolerance) {
    CHECK(stubwave_result_port_count(result) == 2 && stubwave_result_frequency_count(result) == 5);
    for (int i = 0; i < 5; i++) {
        const double frequency = stubwave_result_frequency(result, i), k = 2 * M_PI * frequency / 299792458e3;
        const double beta = sqrt(k * k - pow(M_PI / width, 2));
        CHECK_NEAR(frequency, 9.5e9 + 0.25e9 * i, 1e-3);
        CHECK_NEAR(value_of(stubwave_result_s(result, i, 1, 0)), cexp(-I * beta * length), tolerance);
        CHECK_NEAR(value_of(stubwave_result_s(result, i, 0, 0)), 0, tolerance);
    }
    stubwave_result_free(result);
}

#endif
