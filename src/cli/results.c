// Results on standard output.
#include "base/constants.h"
#include "cli/cli.h"

#include <string.h>

SwStatus cli_print_facts(const char *title, const SwFacts *facts, SwError *error) {
    SW_REQUIRE_MEMORY(!facts->incomplete);
    cli_print_text(stdout, title);
    putchar('\n');
    int width = 0;
    for (int i = 0; i < facts->count; i++)
        width = SW_MAX(width, (int)strlen(facts->items[i].name));
    for (int i = 0; i < facts->count; i++) {
        const SwFact *fact = &facts->items[i];
        fputs("  ", stdout);
        cli_print_text(stdout, fact->name);
        printf("%*s%s", width + 2 - (int)strlen(fact->name), "", fact->verdict == SW_MISSED ? "NOT MET: " : "");
        cli_print_text(stdout, fact->value);
        putchar('\n');
    }
    return SW_OK;
}

void cli_end_json(const Cli *cli, SwJson *json, const char *report) {
    sw_json_text(json, "report", report);
    sw_json_array(json, "warnings");
    for (int i = 0; i < cli->monitor->warning_count; i++)
        sw_json_text(json, NULL, cli->monitor->warnings[i]);
    sw_json_end(json);
    sw_json_number(json, "seconds", sw_seconds() - cli->start);
    sw_json_end(json);
}
