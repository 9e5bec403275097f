#include "study/ladder.h"

#include "base/constants.h"

#include <math.h>

// The estimate must be this far inside the accuracy, since the true error may be somewhat larger than it.
#define MARGIN 0.75

SwLadder sw_ladder_start(const SwStudy *study) {
    const int refine = study->options->refine;
    const double now = sw_seconds();
    return (SwLadder){.study = study,
                      .started = now,
                      .level_started = now,
                      .divisions = refine < 0 ? 1 : sw_mesher_divisions(study->mesher, refine)};
}

void sw_ladder_finish_level(SwLadder *ladder) {
    ladder->count++;
    ladder->seconds = sw_seconds() - ladder->level_started;
}

// The cost of a level goes as its cells at first, and as their square once a 3D factorisation is all of it.
static double predicted_seconds(const SwLadder *ladder, int divisions) {
    const double cells = sw_mesher_cell_count(ladder->study->mesher, ladder->divisions);
    const double growth = sw_mesher_cell_count(ladder->study->mesher, divisions) / cells;
    const bool solid = growth > 1.01 * pow((double)divisions / ladder->divisions, 2);
    return ladder->seconds * pow(growth, solid && cells > 1e4 ? 1.7 : 1.2);
}

static const char *climb(SwLadder *ladder, double excess) {
    if (ladder->count == SW_MAX_LEVELS)
        return "the meshes do not converge";

    // A smaller step would magnify noise; after a larger one, the level before would be of little use.
    const int n = ladder->divisions, least = SW_MAX(n + 1, (int)ceil(1.24 * n));

    // The estimate rests on three levels, so a goal that is far off is reached in two steps.
    const double growth = ladder->count < 3 ? 1 : pow(excess, 1 / 3.5);
    int next = SW_MAX(least, (int)fmin(2 * n, ceil(n * (growth > 1.4 ? sqrt(growth) : growth))));
    const double left = ladder->study->options->time_limit - (sw_seconds() - ladder->started);
    while (next > least && predicted_seconds(ladder, next) > left)
        next--;
    if (ladder->count >= 2 && predicted_seconds(ladder, next) > left) // one level alone has no error bar
        return "the next mesh would pass the time limit";
    ladder->divisions = next;
    ladder->level_started = sw_seconds();
    return NULL;
}

bool sw_ladder_skip(SwLadder *ladder) {
    ladder->divisions += 1 + ladder->divisions / 4;
    return ladder->study->options->refine < 0 && ladder->divisions < 100;
}

bool sw_ladder_is_done(SwLadder *ladder, double estimate, double floor, double accuracy, const char **reason) {
    // Where the floor alone is too high, the rest is brought down to about its size.
    const bool hopeless = floor > 0.8 * accuracy;
    const double excess = (estimate - floor) / (hopeless ? floor : MARGIN * (accuracy - floor));
    if (excess <= 1 && ladder->count >= 3 + ladder->one_more) {
        *reason = "the solver's tolerance and the mesh's curved surfaces set a floor";
        return true;
    }
    *reason = climb(ladder, excess);
    return *reason != NULL;
}

const char *sw_ladder_shortfall(SwPool *pool, double estimate, double accuracy, const char *reason) {
    return sw_pool_print(pool, "the estimated error is %.2g, above the accuracy of %.2g: %s", estimate, accuracy,
                         reason);
}
