// What a result holds besides S: its references, checks, fields and losses.
#ifndef SW_STUDY_OUTCOME_H
#define SW_STUDY_OUTCOME_H

#include "study/level.h"

// Moves the reference planes and renormalises, as the case asks.
SwStatus sw_outcome_refer(const SwModel *model, SwNetwork *network, SwError *error);

// Adds the checks, fields, losses and counts of the last mesh. A check that fails sets `shortfall`.
SwStatus sw_outcome_complete(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, SwResult *result,
                             SwError *error);

#endif
