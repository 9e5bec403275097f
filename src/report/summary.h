// A result in words and figures.
#ifndef SW_REPORT_SUMMARY_H
#define SW_REPORT_SUMMARY_H

#include "report/facts.h"
#include "study/study.h"

// Adds a result's groups of facts: its mesh and accuracy, key figures, checks, losses and peak fields at `watts`.
SwStatus sw_facts_of_result(SwFacts *facts, const SwModel *model, const SwResult *result, double watts, SwError *error);

// Adds to the last fact which shortcuts the mesh takes, if any.
void sw_facts_append_shortcuts(SwFacts *facts, const SwMesh *mesh);

// The Touchstone file, with the case, the mesh and the accuracy in its comments.
SwStatus sw_result_write_touchstone(const char *path, const SwModel *model, const SwResult *result, SwError *error);

#endif
