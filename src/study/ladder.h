// Which mesh to solve next, and when the budget says to stop.
#ifndef SW_STUDY_LADDER_H
#define SW_STUDY_LADDER_H

#include "study/level.h"

typedef struct {
    const SwStudy *study;
    double started, level_started;
    int count, divisions; // levels so far, and the last one's
    double seconds;       // that it took
} SwLadder;

// Starts the clock, at the fixed mesh or at the coarsest one.
SwLadder sw_ladder_start(const SwStudy *study);

// Counts the level as done.
void sw_ladder_finish_level(SwLadder *ladder);

// Moves on to a level that should bring the error down by `excess`, or as far towards it as the time limit allows.
// Returns NULL, or else why there is none, in words that end "the accuracy was not met: ...".
const char *sw_ladder_climb(SwLadder *ladder, double excess);

#endif
