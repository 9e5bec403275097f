// A cavity's resonances, in words and pictures.
#ifndef SW_REPORT_RESONANCES_H
#define SW_REPORT_RESONANCES_H

#include "report/facts.h"
#include "study/resonances.h"

typedef struct {
    const SwModel *model;
    const SwResonances *result;
    const SwFacts *facts;
    const SwMonitor *monitor; // for its warnings; may be NULL
} SwResonancesPage;

void sw_facts_of_resonances(SwFacts *facts, const SwModel *model, const SwResonances *result);

SwStatus sw_resonances_page_write(const char *path, const SwResonancesPage *page, SwError *error);

#endif
