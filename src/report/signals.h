// The results of a run in the time domain: its signals as CSV, and its facts.
#ifndef SW_REPORT_SIGNALS_H
#define SW_REPORT_SIGNALS_H

#include "report/facts.h"
#include "transient/transient.h"

typedef enum { SW_SIGNALS_PORTS, SW_SIGNALS_STEP, SW_SIGNALS_PROBES, SW_SIGNAL_TABLES } SwSignalTable;

SwStatus sw_signals_write(const char *path, const SwModel *model, const SwTransient *result, SwSignalTable table,
                          SwError *error);

void sw_facts_of_transient(SwFacts *facts, const SwModel *model, const SwTransient *result);

#endif
