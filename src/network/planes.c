#include "network/planes.h"

#include "base/constants.h"
#include "network/dense.h"

#include <string.h>

typedef struct {
    const SwNetwork *a, *b;
    const SwComplex *gamma;
    SwComplex *normal, *right; // of the least-squares problem for a step
} Fit;

static double beta(const Fit *fit, int f, int port) {
    return cimag(fit->gamma[(size_t)f * fit->a->port_count + port]);
}

// a conj(b) with the lines added to a: its angle is the phase still to take away, and its size a natural weight.
static SwComplex overlap(const Fit *fit, const double *distance, int f, int i, int j) {
    if (sw_network_known(fit->a, f, i, j) != SW_KNOWN_FULLY || sw_network_known(fit->b, f, i, j) != SW_KNOWN_FULLY)
        return 0;
    const int entry = i * fit->a->port_count + j;
    return sw_network_matrix(fit->a, f)[entry] * conj(sw_network_matrix(fit->b, f)[entry]) *
           cexp(-I * (beta(fit, f, i) * distance[i] + beta(fit, f, j) * distance[j]));
}

// One step of least squares on the phases, or with a `lag`, on their changes over that many points. False without data.
static bool improve(const Fit *fit, int lag, double *distance) {
    const int n = fit->a->port_count;
    memset(fit->normal, 0, (size_t)n * n * sizeof *fit->normal);
    memset(fit->right, 0, n * sizeof *fit->right);
    double total = 0;
    for (int f = lag; f < fit->a->frequency_count; f++)
        for (int entry = 0; entry < n * n; entry++) {
            const int port[2] = {entry / n, entry % n};
            SwComplex rest = overlap(fit, distance, f, port[0], port[1]);
            rest *= lag ? conj(overlap(fit, distance, f - lag, port[0], port[1])) : 1;
            const double weight = lag ? sqrt(cabs(rest)) : cabs(rest), angle = carg(rest);
            double slope[2];
            for (int k = 0; k < 2; k++)
                slope[k] = beta(fit, f, port[k]) - (lag ? beta(fit, f - lag, port[k]) : 0);
            for (int k = 0; k < 2; k++) {
                fit->right[port[k]] += weight * slope[k] * angle;
                fit->normal[port[k] * n + port[0]] += weight * slope[k] * slope[0];
                fit->normal[port[k] * n + port[1]] += weight * slope[k] * slope[1];
                total += weight * slope[k] * slope[k];
            }
        }
    // The damping keeps a direction that only weak entries speak of, such as a line's reflections, from running away.
    for (int i = 0; i < n; i++)
        fit->normal[i * n + i] += 1e-3 * total / n;
    if (!sw_dense_solve(n, fit->normal, 1, fit->right))
        return false;
    for (int i = 0; i < n; i++)
        distance[i] += creal(fit->right[i]);
    return true;
}

// Settles at the nearest best fit, and returns the part of Σ |a − b|² that phases cause.
static double settle(const Fit *fit, double *distance) {
    const int n = fit->a->port_count;
    for (int step = 0; step < 12; step++)
        improve(fit, 0, distance);
    double misfit = 0;
    for (int f = 0; f < fit->a->frequency_count; f++)
        for (int entry = 0; entry < n * n; entry++) {
            const SwComplex rest = overlap(fit, distance, f, entry / n, entry % n);
            misfit += 2 * (cabs(rest) - creal(rest));
        }
    return misfit;
}

// Phases alone cannot count whole turns, and their slopes can. But in a narrow band a detuned filter has a slope too,
// so the shift that slopes suggest must fit clearly better than the smallest one.
SwStatus sw_estimate_shifts(const SwNetwork *a, const SwNetwork *b, const SwComplex *gamma, double *distance,
                            SwError *error) {
    const int n = a->port_count;
    SW_SCRATCH(scratch);
    Fit fit = {a, b, gamma, NULL, NULL};
    double *far;
    SW_ALLOC(&scratch, fit.normal, n * n);
    SW_ALLOC(&scratch, fit.right, n);
    SW_ALLOC(&scratch, far, n);
    memset(distance, 0, n * sizeof *distance);
    if (!improve(&fit, 0, distance))
        SW_FAIL(SW_BAD_INPUT, "cannot estimate the reference planes: no entry has a phase on both sides");
    for (int lag = 1; 2 * lag <= a->frequency_count; lag *= 2)
        improve(&fit, lag, far);
    if (settle(&fit, far) < 0.5 * settle(&fit, distance))
        memcpy(distance, far, n * sizeof *distance);
    return SW_OK;
}
