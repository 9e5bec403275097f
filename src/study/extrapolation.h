// The best S that a sequence of meshes gives, and how far that may be from the truth.
#ifndef SW_STUDY_EXTRAPOLATION_H
#define SW_STUDY_EXTRAPOLATION_H

#include "network/network.h"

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

// The limit of a quantity from its last `count` levels, 1 to 3, and the doubt in that: NAN with one. Both arrays hold
// the finest level last, at index 2.
SwComplex sw_limit(int count, const int divisions[3], const SwComplex values[3], double *doubt);

#endif
