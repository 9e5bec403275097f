// A set of S-parameters. This folder knows nothing of fields.
#ifndef SW_NETWORK_NETWORK_H
#define SW_NETWORK_NETWORK_H

#include "base/matrix3.h"
#include "base/pool.h"

// What the waves of a port are referred to. Waves are pseudo-waves, a = (V + Z I) / 2√Z and b = (V − Z I) / 2√Z.
typedef enum {
    SW_REFERENCE_FIXED, // a stated impedance
    SW_REFERENCE_LINE, // the own impedance of a line that has a true one (coax, microstrip); it may vary with frequency
    SW_REFERENCE_MODE  // the own wave impedance of a hollow guide's mode; the ohms on an option line mean nothing
} SwReference;

typedef struct {
    int port_count, frequency_count;
    double *frequency;      // Hz, rising
    SwComplex *s;           // [frequency][to][from]
    SwComplex *impedance;   // [frequency][port], ohms
    SwReference *reference; // [port]
    SwComplex *gamma;       // [frequency][port], the line's propagation constant in 1/m; NULL if unknown
    double *error;          // [frequency], the estimated largest |S − S_true|; NULL if unknown
    const char **port_name; // [port], such as "port 1, TE10"; an entry may be NULL
} SwNetwork;

// All zero, with 50 Ω fixed references; `gamma` and `error` are NULL.
SwStatus sw_network_create(SwPool *pool, int port_count, int frequency_count, SwNetwork *network, SwError *error);

static inline SwComplex *sw_network_matrix(const SwNetwork *network, int frequency) {
    return network->s + (size_t)frequency * network->port_count * network->port_count;
}

// Refers port i to the fixed impedance[i], or leaves it as it is where that is 0.
SwStatus sw_network_renormalise(SwNetwork *network, const SwComplex *impedance, SwError *error);

// Moves the reference plane of port i into the device by distance[i] metres. Needs `gamma`.
SwStatus sw_network_shift(SwNetwork *network, const double *distance, SwError *error);

typedef struct {
    double largest_gain;            // largest singular value of S: at most 1 if passive
    double least_power, most_power; // of the sums of |S|² over a column: 1 if lossless
    double asymmetry;               // largest |S_ij − S_ji|: 0 if reciprocal
} SwNetworkChecks;

// Over the frequencies, and at each over the ports that carry power: one whose `gamma` is cut off is left out.
SwStatus sw_network_check(const SwNetwork *network, SwNetworkChecks *checks, SwError *error);

#endif
