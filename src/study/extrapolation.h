// The best S that a sequence of meshes gives, and how far that may be from the truth.
#ifndef SW_STUDY_EXTRAPOLATION_H
#define SW_STUDY_EXTRAPOLATION_H

#include "network/network.h"

// No limit is trusted to better than this share of the step that led to it: higher terms can cancel by chance.
#define SW_LEAST_SHARE 0.12

// The last levels, finest last. The error of each goes as 1/divisions².
typedef struct {
    int count; // 1 to 3
    int divisions[3];
    const SwNetwork *networks[3];
    bool reciprocal;
    double frequency_floor; // the mesher's relative error in frequency, which the levels cannot show
    double floor;           // the solver's error in S
} SwSequence;

// Makes `best` with its `error`. `floor` is the largest part of that which finer levels do not reduce.
SwStatus sw_extrapolate(SwPool *pool, const SwSequence *sequence, SwNetwork *best, bool *extrapolated, double *floor,
                        SwError *error);

// The limit of a quantity is fine + sw_richardson(coarse divisions, fine divisions) · (fine − coarse).
static inline double sw_richardson(int coarse, int fine) {
    return (double)coarse * coarse / ((double)fine * fine - (double)coarse * coarse);
}

// What an error term of a slightly higher order leaves in the limit from the last two of three levels, as a multiple of
// the difference between that limit and the one from the first two.
double sw_remainder_factor(const int divisions[3]);

#endif
