// How the result settled as the mesh was refined.
#ifndef SW_REPORT_CONVERGENCE_H
#define SW_REPORT_CONVERGENCE_H

#include "study/study.h"

#include <stdio.h>

// A card of a page, with a chart and a table.
void sw_convergence_write_card(FILE *stream, const SwResult *result);

#endif
