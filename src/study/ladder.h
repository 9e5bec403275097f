// Which mesh to solve next, and when the budget says to stop.
#ifndef SW_STUDY_LADDER_H
#define SW_STUDY_LADDER_H

#include "study/level.h"

typedef struct {
    const SwStudy *study;
    double started, level_started;
    int count, divisions; // levels so far, and the last one's
    double seconds;       // that it took
    bool one_more;        // the first three levels are not enough, whatever they seem to show
} SwLadder;

// Starts the clock, at the fixed mesh or at the coarsest one.
SwLadder sw_ladder_start(const SwStudy *study);

// Counts the level as done.
void sw_ladder_finish_level(SwLadder *ladder);

// Moves on from a level that turned out too coarse to solve. False if no other would do either.
bool sw_ladder_skip(SwLadder *ladder);

// Moves on to a level that should bring the estimate within the accuracy, or as near as the time limit allows; or else
// returns true. If that is short of the goal, it sets `reason`. No level reduces the estimate's part `floor`.
bool sw_ladder_is_done(SwLadder *ladder, double estimate, double floor, double accuracy, const char **reason);

// The sentence for an accuracy that was not met; NULL if memory runs out.
const char *sw_ladder_shortfall(SwPool *pool, double estimate, double accuracy, const char *reason);

#endif
