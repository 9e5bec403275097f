#include "study/extrapolation.h"

#include "base/constants.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

// Edges graded as √d leave a term in h^(8/3), and sheets one nearer still to h². Assuming this low an order is
// cautious.
#define NEXT_ORDER 2.4

// No limit is trusted to better than this share of the step that led to it: higher terms can cancel by chance.
#define LEAST_SHARE 0.12

// The base mesh itself is too coarse to vouch for less than this, however well it falls in line.
#define BASE_MESH_DOUBT 2e-3

// No two passive S-parameters are further apart.
#define LARGEST_ERROR 2.0

// The limit of a quantity is fine + richardson(coarse divisions, fine divisions) · (fine − coarse).
static double richardson(int coarse, int fine) {
    return (double)coarse * coarse / ((double)fine * fine - (double)coarse * coarse);
}

static double left_after(int coarse, int fine) {
    const double h[2] = {pow(coarse, -NEXT_ORDER), pow(fine, -NEXT_ORDER)};
    return h[1] + richardson(coarse, fine) * (h[1] - h[0]);
}

// What a term of the next order leaves in the limit from the last two of three levels, as a multiple of the difference
// between that limit and the one from the first two.
static double remainder_factor(const int divisions[3]) {
    const double last = left_after(divisions[1], divisions[2]);
    return last / (left_after(divisions[0], divisions[1]) - last);
}

SwComplex sw_limit(int count, const int divisions[3], const SwComplex values[3], double *doubt) {
    const SwComplex step = count > 1 ? richardson(divisions[1], divisions[2]) * (values[2] - values[1]) : 0;
    *doubt = count > 1 ? 2 * cabs(step) : NAN;
    if (count == 3) {
        const SwComplex earlier = values[1] + richardson(divisions[0], divisions[1]) * (values[1] - values[0]);
        *doubt = fmax(remainder_factor(divisions) * cabs(values[2] + step - earlier), LEAST_SHARE * cabs(step));
    }
    return values[2] + step;
}

// At one frequency, each as the largest over the entries.
typedef struct {
    double steps[2]; // between the levels
    double limits;   // between the two limits
    double pole;     // between the last limit and that of a resonance moving through this frequency
} Differences;

// A moving pole makes S = (α + β h²)/(1 + γ h²). Its tail may look settled while the resonance has yet to arrive, but γ
// then shows it.
static Differences compare_levels(const SwSequence *sequence, int f) {
    const int *n = sequence->divisions, entries = sequence->networks[0]->port_count * sequence->networks[0]->port_count;
    const SwComplex *a = sw_network_matrix(sequence->networks[0], f), *b = sw_network_matrix(sequence->networks[1], f),
                    *c = sw_network_matrix(sequence->networks[2], f);
    const double first = richardson(n[0], n[1]), last = richardson(n[1], n[2]);
    double squares[3] = {0}, norm = 1e-300;
    SwComplex overlap = 0;
    for (int e = 0; e < entries; e++) {
        const SwComplex early = b[e] - a[e], late = c[e] - b[e];
        squares[0] = SW_MAX(squares[0], sw_abs2(early));
        squares[1] = SW_MAX(squares[1], sw_abs2(late));
        squares[2] = SW_MAX(squares[2], sw_abs2((1 + last) * late - first * early));
        overlap += conj(early) * late;
        norm += sw_abs2(early);
    }
    const double x[3] = {1.0 / (n[0] * n[0]), 1.0 / (n[1] * n[1]), 1.0 / (n[2] * n[2])};
    const SwComplex slopes = overlap / norm * ((x[1] - x[0]) / (x[2] - x[1]));
    const double gamma = sqrt(sw_abs2(slopes - 1) / fmax(sw_abs2(x[0] - slopes * x[2]), 1e-4 * x[0] * x[0]));
    return (Differences){
        {sqrt(squares[0]), sqrt(squares[1])}, sqrt(squares[2]), last * sqrt(squares[1]) * fmin(gamma * x[1], 4)};
}

// S goes as √(f − fc), so it converges only at first order while a cutoff is as near as it still moves.
static bool is_at_cutoff(const SwSequence *sequence, int f) {
    const SwNetwork *coarse = sequence->networks[1], *fine = sequence->networks[2];
    const double weight = richardson(sequence->divisions[1], sequence->divisions[2]);
    for (size_t i = (size_t)f * fine->port_count; i < (f + 1.0) * fine->port_count; i++) {
        const SwComplex square = fine->gamma[i] * fine->gamma[i],
                        step = weight * (square - coarse->gamma[i] * coarse->gamma[i]);
        if (sw_abs2(square + step) < sw_abs2(step) / 4)
            return true;
    }
    return false;
}

// Returns whether the last levels converge at about second order. If not, the error is that of the last level.
static bool estimate_from_three(const SwSequence *sequence, SwNetwork *best) {
    const int *n = sequence->divisions;
    const double last = richardson(n[1], n[2]), factor = remainder_factor(n);
    double step = 0, doubt = 0, usual = 0;
    for (int f = 0; f < best->frequency_count && best->frequency_count > 4; f++)
        usual += 2 * compare_levels(sequence, f).steps[1] / best->frequency_count;
    for (int f = 0; f < best->frequency_count; f++) {
        // A pole stands out from the band. Elsewhere γ is large only because the first step happened to vanish.
        const Differences d = compare_levels(sequence, f);
        const double pole = d.steps[1] > usual ? d.pole * (1 - usual / d.steps[1]) : 0;
        best->error[f] = fmax(fmax(factor * d.limits, pole), LEAST_SHARE * last * d.steps[1]);
        if (is_at_cutoff(sequence, f))
            best->error[f] = fmax(best->error[f], 0.7 * d.steps[1] * n[1] / (n[2] - n[1]));
        if (n[0] == 1)
            best->error[f] = fmax(best->error[f], fmax(2 * LEAST_SHARE * last * d.steps[1],
                                                       fmin(LEAST_SHARE * d.steps[0], BASE_MESH_DOUBT)));
        step = fmax(step, last * d.steps[1]);
        doubt = fmax(doubt, fmax(factor * d.limits, pole));
    }
    const bool sound = doubt < 1.5 * step;
    for (int f = 0; f < best->frequency_count && !sound; f++)
        best->error[f] += last * compare_levels(sequence, f).steps[1];
    return sound;
}

// p = Sᴴ S over the ports in `live`.
static void power_matrix(int n, const bool *live, const SwComplex *s, double weight, SwComplex *p) {
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n && live[k]; i++) {
            const SwComplex left = live[i] ? weight * conj(s[k * n + i]) : 0;
            for (int j = 0; j < n; j++)
                p[i * n + j] += live[j] ? left * s[k * n + j] : 0;
        }
}

// A straight step between two points of the unit circle leaves the circle, by more than a good conductor loses. So the
// power is extrapolated apart, and Newton steps S += S (P − SᴴS)/2 bring S back to it.
static void restore_power(const SwSequence *sequence, int f, double weight, const bool *live, SwComplex *work,
                          SwNetwork *best) {
    const int n = best->port_count;
    SwComplex *s = sw_network_matrix(best, f), *wanted = work, *gap = work + n * n, *row = gap + n * n;
    memset(wanted, 0, (size_t)n * n * sizeof *wanted);
    power_matrix(n, live, sw_network_matrix(sequence->networks[2], f), 1 + weight, wanted);
    power_matrix(n, live, sw_network_matrix(sequence->networks[1], f), -weight, wanted);

    // The steps diverge from a singular value of √2 on, which waves on a complex impedance can have.
    double bound = 0;
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++)
            sum += fabs(creal(wanted[i * n + j])) + fabs(cimag(wanted[i * n + j]));
        bound = fmax(bound, sum);
    }
    for (int step = 0; step < 5 && bound < 1.6; step++) {
        memcpy(gap, wanted, (size_t)n * n * sizeof *gap);
        power_matrix(n, live, s, -1, gap);
        double largest = 0;
        for (int i = 0; i < n * n; i++)
            largest = SW_MAX(largest, sw_abs2(gap[i]));
        for (int k = 0; k < n && largest < 1; k++) {
            memcpy(row, s + k * n, n * sizeof *row);
            for (int i = 0; i < n && live[k]; i++)
                for (int j = 0; j < n; j++)
                    s[k * n + j] += row[i] * gap[i * n + j] / 2;
        }
        if (largest < 1e-10)
            break;
    }
    for (int i = 0; i < n && sequence->reciprocal; i++)
        for (int j = 0; j < i; j++)
            s[i * n + j] = s[j * n + i] = (s[i * n + j] + s[j * n + i]) / 2;
}

static void step_to_limit(size_t count, double weight, const SwComplex *coarse, SwComplex *fine) {
    for (size_t i = 0; i < count; i++)
        fine[i] += weight * (fine[i] - coarse[i]);
}

static SwStatus take_limit(const SwSequence *sequence, SwNetwork *best, SwError *error) {
    SW_SCRATCH(scratch);
    const SwNetwork *coarse = sequence->networks[1], *fine = sequence->networks[2];
    const size_t n = best->port_count, count = best->frequency_count;
    const double weight = richardson(sequence->divisions[1], sequence->divisions[2]);
    SwComplex *work;
    bool *live;
    SW_ALLOC(&scratch, work, 2 * n * n + n);
    SW_ALLOC(&scratch, live, n);
    step_to_limit(count * n * n, weight, coarse->s, best->s);
    for (size_t f = 0; f < count; f++) {
        for (size_t p = 0, i = f * n; p < n; p++, i++) {
            live[p] = !sw_is_cut_off(fine->gamma[i]);
            if (live[p] == sw_is_cut_off(coarse->gamma[i]))
                continue;
            step_to_limit(1, weight, coarse->gamma + i, best->gamma + i);
            step_to_limit(1, weight, coarse->impedance + i, best->impedance + i);
        }
        restore_power(sequence, (int)f, weight, live, work, best);
    }
    return SW_OK;
}

// A shift in frequency shows as the slope of S; with one point, as that of a line a few wavelengths long.
static double floor_at(const SwSequence *sequence, const SwNetwork *best, int f) {
    if (sequence->frequency_floor == 0)
        return sequence->floor;
    double slope = best->frequency_count > 1 ? 0 : 30;
    for (int g = SW_MAX(f - 1, 0); g <= SW_MIN(f + 1, best->frequency_count - 1); g++)
        if (g != f)
            slope = fmax(slope, sw_vector_distance(best->port_count * best->port_count, sw_network_matrix(best, f),
                                                   sw_network_matrix(best, g)) /
                                    fabs(best->frequency[g] / best->frequency[f] - 1));
    return sequence->floor + sequence->frequency_floor * slope;
}

SwStatus sw_extrapolate(SwPool *pool, const SwSequence *sequence, SwNetwork *best, bool *extrapolated, double *floor,
                        SwError *error) {
    const SwNetwork *fine = sequence->networks[sequence->count - 1];
    SW_TRY(sw_network_select(pool, fine, fine->port_count, NULL, best, error));
    SW_ALLOC(pool, best->error, best->frequency_count);
    *extrapolated = sequence->count == 3 && estimate_from_three(sequence, best);
    if (*extrapolated)
        SW_TRY(take_limit(sequence, best, error));

    // Two levels cannot show their order, so the first is assumed.
    for (int f = 0; f < best->frequency_count && sequence->count < 3; f++) {
        const int *n = sequence->divisions;
        best->error[f] = sequence->count == 1
                             ? LARGEST_ERROR
                             : sw_vector_distance(best->port_count * best->port_count, sw_network_matrix(fine, f),
                                                  sw_network_matrix(sequence->networks[0], f)) *
                                   n[0] / (n[1] - n[0]);
    }

    // At a single frequency the differences can vanish by chance.
    const double largest = fmin(sw_network_largest_error(best), LARGEST_ERROR);
    *floor = 0;
    for (int f = 0; f < best->frequency_count; f++) {
        const double least = floor_at(sequence, best, f);
        best->error[f] = fmin(LARGEST_ERROR, fmax(best->error[f], 0.1 * largest) + least);
        *floor = fmax(*floor, least);
    }
    return SW_OK;
}
