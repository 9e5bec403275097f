// Passivity, power balance and reciprocity.
#include "base/constants.h"
#include "network/network.h"

typedef struct {
    int count, *port;         // those that carry power
    SwComplex *gram, *factor; // SᴴS over those ports, and room for a Cholesky factor; lower triangles
} Work;

// Whether every eigenvalue of SᴴS lies below `bound`: just then bound − SᴴS has a Cholesky factor.
static bool bounds_eigenvalues(const Work *work, double bound) {
    const int n = work->count;
    SwComplex *factor = work->factor;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            SwComplex rest = (i == j ? bound : 0) - work->gram[i * n + j];
            for (int k = 0; k < j; k++)
                rest -= factor[i * n + k] * conj(factor[j * n + k]);
            if (i == j && !(creal(rest) > 0))
                return false;
            factor[i * n + j] = i == j ? 1 / sqrt(creal(rest)) : rest * creal(factor[j * n + j]);
        }
    return true;
}

// The larger of `known` and the largest singular value. Most frequencies cost one factorisation, the rest a bisection.
static double largest_gain(const Work *work, double known) {
    const double resolution = 1 + 1e-13;
    double low = known * known, high = 0;
    if (bounds_eigenvalues(work, low * resolution))
        return known;
    for (int i = 0; i < work->count; i++)
        high += creal(work->gram[i * work->count + i]);
    if (!isfinite(high))
        return INFINITY;
    for (int step = 0; step < 64 && high > low * resolution; step++) {
        const double middle = (low + high) / 2;
        *(bounds_eigenvalues(work, middle) ? &high : &low) = middle;
    }
    return SW_MAX(known, sqrt(high));
}

static void check_at(const SwNetwork *network, int f, Work *work, SwNetworkChecks *checks) {
    const int n = network->port_count;
    const SwComplex *s = sw_network_matrix(network, f);
    int count = 0, *port = work->port;
    for (int i = 0; i < n; i++)
        if (!network->gamma || !sw_is_cut_off(network->gamma[(size_t)f * n + i]))
            port[count++] = i;
    work->count = count;

    double asymmetry = 0;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j <= i; j++) {
            SwComplex sum = 0;
            for (int k = 0; k < count; k++)
                sum += conj(s[port[k] * n + port[i]]) * s[port[k] * n + port[j]];
            work->gram[i * count + j] = sum;
            asymmetry = SW_MAX(asymmetry, sw_abs2(s[port[i] * n + port[j]] - s[port[j] * n + port[i]]));
        }
        checks->least_power = SW_MIN(checks->least_power, creal(work->gram[i * count + i]));
        checks->most_power = SW_MAX(checks->most_power, creal(work->gram[i * count + i]));
    }
    checks->asymmetry = SW_MAX(checks->asymmetry, sqrt(asymmetry));
    checks->largest_gain = largest_gain(work, checks->largest_gain);
}

SwStatus sw_network_check(const SwNetwork *network, SwNetworkChecks *checks, SwError *error) {
    const int n = network->port_count;
    SW_SCRATCH(scratch);
    Work work;
    SW_ALLOC(&scratch, work.port, n);
    SW_ALLOC(&scratch, work.gram, n * n);
    SW_ALLOC(&scratch, work.factor, n * n);
    *checks = (SwNetworkChecks){.least_power = INFINITY};
    // A coarse pass first, so that a gain that rises with frequency does not set a new record at every point.
    const int stride = (int)sqrt(network->frequency_count) + 1;
    for (int f = network->frequency_count - 1; f > 0; f -= stride)
        check_at(network, f, &work, checks);
    for (int f = 0; f < network->frequency_count; f++)
        check_at(network, f, &work, checks);
    if (checks->least_power == INFINITY && checks->most_power == 0)
        checks->least_power = checks->most_power = 1;
    return SW_OK;
}
