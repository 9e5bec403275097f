// The parts that all our HTML pages share.
#ifndef SW_REPORT_PAGE_H
#define SW_REPORT_PAGE_H

#include "base/monitor.h"
#include "report/facts.h"

#include <stdio.h>

void sw_page_open(FILE *stream, const char *title, const char *subtitle);
void sw_page_close(FILE *stream);

// The facts that were missed, and the warnings. `monitor` may be NULL.
void sw_page_alerts(FILE *stream, const SwFacts *facts, const SwMonitor *monitor);
void sw_page_key_figures(FILE *stream, const SwFacts *facts);
void sw_page_facts(FILE *stream, const SwFacts *facts, bool with_key_figures); // a card for each group
void sw_page_list(FILE *stream, int count, const SwFact *facts);

// A card with a heading and a note, to be ended by sw_page_close_card. The note may hold users' text.
void sw_page_open_card(FILE *stream, const char *classes, const char *heading, const char *note, ...)
    __attribute__((format(printf, 4, 5)));
void sw_page_close_card(FILE *stream);

#endif
