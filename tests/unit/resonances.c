#include "study/resonances.h"
#include "solving.h"

#include <stdlib.h>

static SwResonances resonances_of(const char *text, SwStudyOptions options) {
    SwResonances result;
    CHECK_OK(sw_study_resonances(pool, model_of(text), &options, NULL, &result, error));
    CHECK(!result.shortfall);
    return result;
}

static int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// All modes of a box below `top` Hz, those with three non-zero orders twice.
static void check_box(const double size[3], double top, SwStudyOptions options) {
    double exact[200];
    int count = 0;
    for (int i = 0; i < 125; i++) {
        const int order[3] = {i % 5, i / 5 % 5, i / 25};
        const double frequency =
            SW_C0 / 2e-3 * sqrt(pow(order[0] / size[0], 2) + pow(order[1] / size[1], 2) + pow(order[2] / size[2], 2));
        for (int copy = 1; copy < !!order[0] + !!order[1] + !!order[2] && frequency < top; copy++)
            exact[count++] = frequency;
    }
    qsort(exact, count, sizeof *exact, compare_numbers);
    const SwResonances found =
        resonances_of(sw_pool_print(pool,
                                    "frequency: {start: 3 GHz, stop: %g Hz}\nsolids: [{material: air, box: {x: [0, "
                                    "%g], y: [0, %g], z: [0, %g]}}]\n",
                                    top, size[0], size[1], size[2]),
                      options);
    CHECK_NEAR(found.count, count, 0);
    for (int i = 0; i < count; i++) {
        CHECK_NEAR(found.modes[i].frequency / exact[i], 1, fmin(1e-3, 2 * found.modes[i].error));
        CHECK(isinf(found.modes[i].q));
    }
}

static void box_has_all_its_modes_and_no_others(void) {
    check_box((const double[]){22.86, 10.16, 30}, 17e9, sw_study_defaults());
}

static void cube_has_its_degenerate_modes_without_mirrors(void) {
    SwStudyOptions options = sw_study_defaults();
    options.shortcuts.mirrors = false;
    check_box((const double[]){20, 20, 20}, 14e9, options);
}

static void copper_pillbox_has_its_frequency_and_q(void) {
    const double radius = 0.03, height = 0.021, frequency = 2.404825558 * SW_C0 / (2 * SW_PI * radius);
    const double q = radius * height / (radius + height) * sqrt(SW_PI * frequency * SW_MU0 * 5.8e7);
    const SwResonances found = resonances_of(
        "frequency: {start: 3 GHz, stop: 5 GHz}\nmaterials: {wall: {conductivity: 5.8e7}}\nbackground: wall\n"
        "solids: [{material: air, cylinder: {x: 0, y: [0, 21], z: 0, radius: 30}}]\n",
        sw_study_defaults());
    CHECK(found.count == 1);
    CHECK_NEAR(found.modes->frequency / frequency, 1, 2e-4);
    CHECK_NEAR(found.modes->q / q, 1, 0.01);

    // 1 J = ε0/2 · E² · volume · J1(2.405)²
    CHECK_NEAR(found.modes->field.peak * 0.519147 * sqrt(SW_EPS0 / 2 * SW_PI * radius * radius * height), 1, 0.03);
}

static void filling_sets_the_q_and_ports_are_closed(void) {
    const SwResonances found =
        resonances_of("frequency: {start: 4 GHz, stop: 7 GHz}\nmaterials: {fill: {epsilon: 2, tan_delta: 0.01}}\n"
                      "solids: [{material: fill, box: {" WR90 ", z: [0, 30]}}]\n" WR90_PORTS(30),
                      sw_study_defaults());
    const SwComplex frequency = SW_C0 / 2 * hypot(1 / WR90_WIDTH, 1 / 0.03) / csqrt(2 * (1 - 0.01 * I));
    CHECK(found.count == 1);
    CHECK_NEAR(found.modes->frequency / creal(frequency), 1, 1e-3);
    CHECK_NEAR(found.modes->q / (creal(frequency) / (2 * cimag(frequency))), 1, 0.01);
}

static void lumped_elements_resonate_once(void) {
    static const char *const elements[] = {
        "inductance: 100 nH, capacitance: 100 pF, circuit: parallel}",
        "inductance: 100 nH}, {x: [0, 2], y: [0, 1], z: 0, direction: y, capacitance: 100 pF}"};
    for (int i = 0; i < 2; i++) {
        const SwResonances found =
            resonances_of(sw_pool_print(pool,
                                        "frequency: {start: 5 MHz, stop: 100 MHz}\nboundaries: {x: pmc, z: pmc}\n"
                                        "solids: [{material: air, box: {x: [0, 2], y: [0, 1], z: [0, 4]}}]\nelements: "
                                        "[{x: [0, 2], y: [0, 1], z: 4, direction: y, %s]\n",
                                        elements[i]),
                          on_mesh(0));
        const double inductance = 1e-7 + i * SW_MU0 * 0.002, capacitance = 1e-10 + SW_EPS0 * 0.008;
        CHECK(found.count == 1);
        CHECK_NEAR(2 * SW_PI * found.modes->frequency * sqrt(inductance * capacitance), 1, 1e-3);
    }
}

// The coarsest level has fewer unknowns than the search has vectors.
static void very_small_meshes_are_searched_to_the_end(void) {
    for (int length = 12; length <= 36; length += 3) {
        const double frequency = SW_C0 / 2 * hypot(1 / WR90_WIDTH, 1e3 / length);
        const SwResonances found = resonances_of(
            sw_pool_print(pool,
                          "frequency: {start: 9 GHz, stop: 10.2 GHz}\nsolids: [{material: air, box: {" WR90
                          ", z: [0, %d]}}]\n",
                          length),
            to_accuracy(0.01));
        CHECK(found.count == (frequency > 9e9 && frequency < 10.2e9));
    }
}

TESTS(very_small_meshes_are_searched_to_the_end, lumped_elements_resonate_once, box_has_all_its_modes_and_no_others,
      cube_has_its_degenerate_modes_without_mirrors, copper_pillbox_has_its_frequency_and_q,
      filling_sets_the_q_and_ports_are_closed)
