// S-parameter sets: the number formatter, changes of reference, and the checks.
#include "network/network.h"
#include "base/format.h"
#include "check.h"

#include <lapacke.h>
#include <stdio.h>
#include <stdlib.h>

static SwNetwork random_network(int ports, int points) {
    SwNetwork network;
    CHECK_OK(sw_network_create(pool, ports, points, &network, error));
    for (int f = 0; f < points; f++)
        network.frequency[f] = 1e9 * (f + 1);
    for (int i = 0; i < ports * ports * points; i++)
        network.s[i] = CMPLX(random_uniform(-0.4, 0.4), random_uniform(-0.4, 0.4));
    return network;
}

static void numbers_are_written_as_printf_does(void) {
    const double special[] = {0,        1,    -1,     0.5,    100,     1e-4,    9.9999996e-5,
                              999999.6, 1e22, 1e-300, 5e-324, 1.7e308, INFINITY};
    char ours[SW_NUMBER_ROOM], theirs[64];
    for (int i = 0; i < 20000; i++) {
        const bool listed = i < SW_COUNT(special);
        const double value = listed ? special[i] : random_uniform(-1, 1) * pow(10, random_uniform(-30, 30));
        const int digits = listed ? 6 : 1 + i % 10;
        CHECK(*sw_format_number(ours, value, digits) == '\0');
        snprintf(theirs, sizeof theirs, "%.*g", digits, value);
        CHECK(strcmp(ours, theirs) == 0);
        sw_format_number(ours, value, 15);
        CHECK(listed || fabs(strtod(ours, NULL) / value - 1) < 1e-14);
    }
    sw_format_decimals(ours, -12.3049, 2);
    CHECK(strcmp(ours, "-12.3") == 0);
    sw_format_decimals(ours, -0.004, 2);
    CHECK(strcmp(ours, "0") == 0);
}

static void a_through_between_100_and_50_ohms_reflects_a_third(void) {
    SwNetwork through;
    CHECK_OK(sw_network_create(pool, 2, 1, &through, error));
    through.s[1] = through.s[2] = 1;
    CHECK_OK(sw_network_renormalise(&through, (SwComplex[]){100, 0}, error));
    CHECK_NEAR(through.s[0], -1.0 / 3, 1e-14);
    CHECK_NEAR(through.s[2], sqrt(8) / 3, 1e-14);
    CHECK_NEAR(through.s[3], 1.0 / 3, 1e-14);
}

static void renormalising_keeps_voltages_and_currents(void) {
    SwNetwork network = random_network(3, 1);
    const SwComplex old[] = {50, 300 * I, 20 - 5 * I}, new[] = {75 + 10 * I, 50, -40 * I};
    SwComplex a[3], b[3];
    for (int i = 0; i < 3; i++) {
        network.impedance[i] = old[i];
        const SwComplex in = i == 1, out = network.s[i * 3 + 1];
        const SwComplex voltage = csqrt(old[i]) * (in + out), current = (in - out) / csqrt(old[i]);
        a[i] = (voltage + new[i] * current) / (2 * csqrt(new[i]));
        b[i] = (voltage - new[i] * current) / (2 * csqrt(new[i]));
    }
    CHECK_OK(sw_network_renormalise(&network, new, error));
    for (int i = 0; i < 3; i++)
        CHECK_NEAR(network.s[i * 3] * a[0] + network.s[i * 3 + 1] * a[1] + network.s[i * 3 + 2] * a[2], b[i], 1e-12);
}

static void the_error_bar_still_holds_after_renormalising(void) {
    SwNetwork exact = random_network(2, 200), rough;
    CHECK_OK(sw_network_select(pool, &exact, 2, NULL, &rough, error));
    rough.error = sw_pool_alloc(pool, 200, sizeof *rough.error);
    for (int i = 0; i < 800; i++) {
        rough.s[i] += 1e-6 * cexp(I * random_uniform(0, 2 * SW_PI));
        rough.error[i / 4] = 1e-6;
    }
    CHECK_OK(sw_network_renormalise(&exact, (SwComplex[]){150, 20}, error));
    CHECK_OK(sw_network_renormalise(&rough, (SwComplex[]){150, 20}, error));
    double closest = 0;
    for (int i = 0; i < 800; i++)
        closest = fmax(closest, cabs(rough.s[i] - exact.s[i]) / rough.error[i / 4]);
    CHECK(closest > 0.8 && closest < 1.0001);
}

static void a_copy_has_its_own_names(void) {
    SwNetwork network = random_network(2, 1), copy;
    char name[] = "port 2, TE10";
    network.port_name[1] = name;
    CHECK_OK(sw_network_select(pool, &network, 1, (int[]){1}, &copy, error));
    name[0] = '\0';
    CHECK(strcmp(copy.port_name[0], "port 2, TE10") == 0 && copy.s[0] == network.s[3]);
}

static void shifting_takes_a_line_away(void) {
    SwNetwork line;
    CHECK_OK(sw_network_create(pool, 2, 1, &line, error));
    CHECK_FAILS(sw_network_shift(&line, (double[]){0.01, 0}, error), SW_BAD_INPUT, "propagation constant");
    line.gamma = (SwComplex[]){2 + 150 * I, 2 + 150 * I};
    line.s[1] = line.s[2] = cexp(-line.gamma[0] * 0.04);
    CHECK_OK(sw_network_shift(&line, (double[]){0.01, 0.03}, error));
    CHECK_NEAR(line.s[2], 1, 1e-13);
}

static void the_largest_gain_is_the_largest_singular_value(void) {
    for (int n = 1; n <= 6; n++) {
        const SwNetwork network = random_network(n, 30);
        SwNetworkChecks checks;
        CHECK_OK(sw_network_check(&network, &checks, error));
        double largest = 0, values[6], unused[6];
        for (int f = 0; f < 30; f++) {
            LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'N', n, n, sw_network_matrix(&network, f), n, values, NULL, 1, NULL,
                           1, unused);
            largest = fmax(largest, values[0]);
        }
        CHECK_NEAR(checks.largest_gain, largest, 1e-12);
    }
}

static void checks_leave_out_modes_that_are_cut_off(void) {
    SwNetwork network;
    CHECK_OK(sw_network_create(pool, 3, 1, &network, error));
    memcpy(network.s, (SwComplex[]){0.6, 0.8, 5, 0.7, 0, 5, 5, 7, 5}, 9 * sizeof *network.s);
    network.gamma = (SwComplex[]){100 * I, 1 + 100 * I, 100};
    SwNetworkChecks checks;
    CHECK_OK(sw_network_check(&network, &checks, error));
    CHECK_NEAR(checks.least_power, 0.64, 1e-14);
    CHECK_NEAR(checks.most_power, 0.85, 1e-14);
    CHECK_NEAR(checks.asymmetry, 0.1, 1e-14);
    network.s[0] = NAN;
    CHECK_OK(sw_network_check(&network, &checks, error));
    CHECK(checks.largest_gain == INFINITY);
}

TESTS(numbers_are_written_as_printf_does, a_through_between_100_and_50_ohms_reflects_a_third,
      renormalising_keeps_voltages_and_currents, the_error_bar_still_holds_after_renormalising,
      a_copy_has_its_own_names, shifting_takes_a_line_away, the_largest_gain_is_the_largest_singular_value,
      checks_leave_out_modes_that_are_cut_off)
