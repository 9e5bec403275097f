#include "network/table_writer.h"

#include "base/constants.h"
#include "base/format.h"
#include "base/output.h"
#include "network/table_columns.h"

typedef struct {
    int to, from;
    SwPairFormat format;
    int cell_count; // 1 without a phase
} Entry;

typedef struct {
    const SwDataFile *file;
    int entry_count;
    Entry *entries;
    double *resistance; // [port]; 0 where it is the 50 Ω that a table implies
} Layout;

static void put_cell(FILE *stream, const char *before, double value, int digits) {
    char text[SW_NUMBER_ROOM];
    sw_format_number(text, value, digits);
    fputs(before, stream);
    fputs(isnan(value) ? "" : text, stream);
}

static void write_header(FILE *stream, const Layout *layout) {
    static const char *const endings[][2] = {{"re", "im"}, {"linear", "deg"}, {"dB", "deg"}};
    fputs("frequency_Hz", stream);
    for (const Entry *entry = layout->entries; entry < layout->entries + layout->entry_count; entry++) {
        const char *quote = SW_MAX(entry->to, entry->from) < 9 ? "" : "\"";
        for (int k = 0; k < entry->cell_count; k++)
            fprintf(stream, ",%s%s_%s%s", quote, sw_entry_name(entry->to, entry->from).text, endings[entry->format][k],
                    quote);
    }
    for (int i = 0; i < layout->file->network.port_count; i++)
        if (layout->resistance[i] > 0)
            fprintf(stream, ",port%d_reference_ohm", i + 1);
    fputs(layout->file->phase_difference ? ",phase_difference_deg\n" : "\n", stream);
}

static SwStatus write_table(FILE *stream, const void *context, SwError *error) {
    (void)error;
    const Layout *layout = context;
    const SwNetwork *network = &layout->file->network;
    write_header(stream, layout);
    for (int f = 0; f < network->frequency_count; f++) {
        put_cell(stream, "", network->frequency[f], SW_FREQUENCY_DIGITS);
        for (const Entry *entry = layout->entries; entry < layout->entries + layout->entry_count; entry++) {
            const int known = sw_network_known(network, f, entry->to, entry->from);
            double pair[2];
            sw_pair_from_complex(entry->format,
                                 sw_network_matrix(network, f)[entry->to * network->port_count + entry->from], pair);
            for (int k = 0; k < entry->cell_count; k++)
                put_cell(stream, ",", k < known ? pair[k] : NAN, SW_VALUE_DIGITS);
        }
        for (int i = 0; i < network->port_count; i++)
            if (layout->resistance[i] > 0)
                put_cell(stream, ",", layout->resistance[i], SW_VALUE_DIGITS);
        if (layout->file->phase_difference)
            put_cell(stream, ",", layout->file->phase_difference[f], SW_VALUE_DIGITS);
        fputc('\n', stream);
    }
    return SW_OK;
}

static Entry describe_entry(const SwNetwork *network, int to, int from, SwPairFormat format) {
    Entry entry = {to, from, format, 0};
    for (int f = 0; f < network->frequency_count; f++) {
        const int known = sw_network_known(network, f, to, from);
        entry.cell_count = SW_MAX(entry.cell_count, known);
        if (known == SW_KNOWN_MAGNITUDE && format == SW_FORMAT_RI)
            entry.format = SW_FORMAT_MA;
    }
    return entry;
}

SwStatus sw_table_write(const char *path, const SwDataFile *file, SwPairFormat format, SwError *error) {
    const SwNetwork *network = &file->network;
    const int n = network->port_count;
    if (2 * n * n + n + 2 > SW_MAX_COLUMNS && !network->known)
        SW_FAIL(SW_BAD_INPUT, "cannot write %s: %d ports need more than %d columns; write a Touchstone file", path, n,
                SW_MAX_COLUMNS);
    SW_SCRATCH(scratch);
    Layout layout = {.file = file};
    SW_ALLOC(&scratch, layout.entries, n * n);
    SW_ALLOC(&scratch, layout.resistance, n);
    for (int from = 0; from < n; from++) {
        const double resistance = sw_touchstone_resistance(network, from);
        layout.resistance[from] = resistance == 50 ? 0 : resistance;
        for (int to = 0; to < n; to++) {
            layout.entries[layout.entry_count] = describe_entry(network, to, from, format);
            layout.entry_count += layout.entries[layout.entry_count].cell_count > 0;
        }
    }
    return sw_write_file(path, write_table, &layout, error);
}
