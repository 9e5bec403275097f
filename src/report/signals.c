#include "report/signals.h"

#include "base/constants.h"
#include "base/format.h"
#include "base/output.h"

#include <math.h>

enum { DIGITS = 9 };

typedef struct {
    const SwModel *model;
    const SwTransient *result;
    SwSignalTable table;
} Sheet;

static bool is_shown(const Sheet *sheet, int channel) {
    return sheet->table != SW_SIGNALS_PROBES || sheet->result->particles ||
           channel % SW_PROBE_VALUES < SW_PROBE_DENSITY;
}

// The quantity comes first, so that no name can start a formula in a spreadsheet.
static void write_probe_title(FILE *stream, const Sheet *sheet, int channel) {
    static const char *const quantities[SW_PROBE_VALUES] = {"Ex", "Ey", "Ez", "Hx", "Hy", "Hz", "n", "vx", "vy", "vz"};
    const SwTransientSetup *setup = &sheet->model->transient;
    const int value = channel % SW_PROBE_VALUES, probe = channel / SW_PROBE_VALUES;
    fprintf(stream, ",\"%s at ", quantities[value]);
    for (const char *c = setup->probes[probe % setup->probe_count].name; *c; c++)
        fputc(*c == '"' ? '\'' : (unsigned char)*c < ' ' ? ' ' : *c, stream);
    if (sheet->result->signals.port_count > 0)
        fprintf(stream, " from %d", probe / setup->probe_count + 1);
    fprintf(stream, " (%s)\"",
            value < SW_PROBE_H          ? "V/m"
            : value < SW_PROBE_DENSITY  ? "A/m"
            : value < SW_PROBE_VELOCITY ? "1/m3"
                                        : "m/s");
}

static void write_title(FILE *stream, const Sheet *sheet, int channel) {
    const int ports = sheet->result->signals.port_count;
    if (sheet->table == SW_SIGNALS_PROBES)
        write_probe_title(stream, sheet, channel);
    else if (sheet->table == SW_SIGNALS_STEP)
        fprintf(stream, ",step %d from %d", channel % ports + 1, channel / ports + 1);
    else if (channel % (ports + 1) == 0)
        fprintf(stream, ",in %d (sqrt W)", channel / (ports + 1) + 1);
    else
        fprintf(stream, ",out %d from %d (sqrt W)", channel % (ports + 1), channel / (ports + 1) + 1);
}

static void write_number(FILE *stream, const char *before, double value) {
    char text[SW_NUMBER_ROOM];
    sw_format_number(text, value, DIGITS);
    fputs(before, stream);
    fputs(text, stream);
}

static SwStatus write_sheet(FILE *stream, const void *context, SwError *error) {
    (void)error;
    const Sheet *sheet = context;
    const SwSignals *signals = &sheet->result->signals;
    const SwRecord *record = (const SwRecord *[]){&signals->ports, &signals->steps, &signals->probes}[sheet->table];
    fputs("time (s)", stream);
    for (int channel = 0; channel < record->width; channel++)
        if (is_shown(sheet, channel))
            write_title(stream, sheet, channel);
    for (int n = 0; n < record->count; n++) {
        write_number(stream, "\n", (n - signals->peak) * record->interval);
        for (int channel = 0; channel < record->width; channel++)
            if (is_shown(sheet, channel))
                write_number(stream, ",", sw_record_at(record, n, channel));
    }
    fputc('\n', stream);
    return SW_OK;
}

SwStatus sw_signals_write(const char *path, const SwModel *model, const SwTransient *result, SwSignalTable table,
                          SwError *error) {
    return sw_write_file(path, write_sheet, &(Sheet){model, result, table}, error);
}

void sw_facts_of_transient(SwFacts *facts, const SwModel *model, const SwTransient *result) {
    const SwSignals *signals = &result->signals;
    facts->group = "Time domain";
    sw_facts_add(facts, SW_REMARK, "steps", "%.0f of %s, in %d run%s up to %s", result->steps,
                 sw_si(result->tau, 3, "s").text, result->run_count, result->run_count == 1 ? "" : "s",
                 sw_si((signals->probes.count - 1 - signals->peak) * signals->probes.interval, 3, "s").text);
    if (signals->port_count > 0) {
        sw_facts_add(facts, SW_REMARK, "pulse", "Gaussian, %s at half height",
                     sw_si(sqrt(8 * log(2)) * result->pulse.width, 3, "s").text);
        if (result->pulse.carrier > 0)
            sw_facts_append(facts, ", on %s", sw_si(result->pulse.carrier / (2 * SW_PI), 5, "Hz").text);
        sw_facts_add(facts, result->rung_down ? SW_PASSED : SW_MISSED, "ring-down",
                     "the last fifth of the run changed S by %.1e", result->change);
        if (isfinite(result->predicted_from))
            sw_facts_append(facts, "; predicted from %s on", sw_si(result->predicted_from, 3, "s").text);
        else
            sw_facts_append(facts, "; %.1e of the energy is left", result->energy_left);
    }
    if (result->particles)
        sw_facts_add(facts, SW_REMARK, "particles", "top speed %.6g c; charge conserved within %.1e",
                     result->top_speed / SW_C0, result->charge_error);
    for (int p = 0; p < model->transient.probe_count; p++) {
        const double *at = result->sites[p].at;
        sw_facts_add(facts, SW_REMARK, "probe", "%s reads the node at (%.5g, %.5g, %.5g) %s",
                     model->transient.probes[p].name, at[0] / model->unit, at[1] / model->unit, at[2] / model->unit,
                     model->unit_name);
    }
}
