// What a result holds besides S: its references, checks, fields and losses.
#ifndef SW_STUDY_OUTCOME_H
#define SW_STUDY_OUTCOME_H

#include "study/level.h"

// Moves the reference planes and renormalises, as the case asks.
SwStatus sw_outcome_refer(const SwPorts *ports, SwNetwork *network, SwError *error);

// Sets the result's checks from this mesh. One that fails by more than `tolerance` sets `shortfall`.
SwStatus sw_outcome_check(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, double tolerance,
                          SwResult *result, SwError *error);

// Adds the checks, fields, losses and counts of the last mesh.
SwStatus sw_outcome_complete(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, SwResult *result,
                             SwError *error);

#endif
