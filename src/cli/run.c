// One run of `solve`.
#include "cli/solve.h"
#include "report/vtk.h"

enum { MOST_FIELDS = 64 };

static const double NOTABLE_MISMATCH = 0.02;

static SwStatus read_field(Cli *cli, CliRun *run, const char *text, double *frequency, const char **file,
                           SwError *error) {
    const SwModel *model = &run->model;
    const double low = model->frequency[0], high = model->frequency[model->frequency_count - 1];
    SW_TRY(cli_read_quantity("--field", text, cli_hertz, frequency, error));
    if (*frequency < low * (1 - 1e-12) || *frequency > high * (1 + 1e-12))
        SW_FAIL(SW_BAD_INPUT, "--field: expected a frequency from %s to %s, but found '%s'", sw_si(low, 9, "Hz").text,
                sw_si(high, 9, "Hz").text, text);
    *frequency = fmin(fmax(*frequency, low), high);
    const bool giga = *frequency >= 1e9;
    const char *ending = sw_pool_print(cli->pool, "-%.10g%cHz.vtu", *frequency / (giga ? 1e9 : 1e6), giga ? 'G' : 'M');
    SW_REQUIRE_MEMORY(ending);
    return cli_claim_beside(cli, run->touchstone, ending, file, error);
}

static SwStatus read_fields(Cli *cli, CliRun *run, SwError *error) {
    static const CliUnit watts[] = {{"", 1}, {"mW", 1e-3}, {"W", 1}, {"kW", 1e3}, {"MW", 1e6}, {0}};
    run->watts = 1;
    SW_TRY(cli_quantity(cli, "--power", watts, &run->watts, error));
    int port = 1;
    SW_TRY(cli_integer(cli, "--field-port", 1, sw_model_network_size(&run->model), &port, error));
    run->options.field_port = port - 1;

    CliWords texts;
    SW_TRY(cli_all(cli, "--field", &texts, error));
    if (texts.count > MOST_FIELDS)
        SW_FAIL(SW_BAD_INPUT, "--field: expected at most %d frequencies, but found %d", MOST_FIELDS, texts.count);
    double *frequency;
    SW_ALLOC(cli->pool, frequency, texts.count);
    SW_ALLOC(cli->pool, run->field_file, texts.count);
    for (int i = 0; i < texts.count; i++)
        SW_TRY(read_field(cli, run, texts.words[i], &frequency[i], &run->field_file[i], error));
    run->options.field_count = texts.count;
    run->options.field_frequency = frequency;
    return SW_OK;
}

SwStatus cli_prepare_run(Cli *cli, CliRun *run, SwError *error) {
    run->options = sw_study_defaults();
    SW_TRY(cli_read_study_options(cli, &run->options, error));
    int format = SW_FORMAT_RI;
    SW_TRY(cli_choice(cli, "--format", &format, error));
    run->format = (SwPairFormat)format;
    return read_fields(cli, run, error);
}

static SwStatus write_touchstone(const Cli *cli, const CliRun *run, SwError *error) {
    int port;
    const double mismatch = sw_touchstone_impedance_mismatch(&run->result.network, &port);
    if (mismatch > NOTABLE_MISMATCH)
        sw_warn(cli->monitor,
                "the impedance of port %d strays %.0f %% from the one value that a Touchstone file can state; for a "
                "circuit simulator, give the port an 'impedance' in the case",
                port + 1, 100 * mismatch);
    SwTouchstoneOptions options = {.format = run->format};
    for (int i = 0; i < run->settings.count; i++) {
        options.comments = sw_pool_print(cli->pool, "%s %s", i ? options.comments : "With:", run->settings.words[i]);
        SW_REQUIRE_MEMORY(options.comments);
    }
    return sw_result_write_touchstone(run->touchstone, &run->model, &run->result, options, error);
}

static SwStatus write_field(const CliRun *run, int index, SwError *error) {
    SW_SCRATCH(scratch);
    const SwMesh *mesh = &run->result.mesh;
    const SwField *field = &run->result.fields[index];
    const size_t count = (size_t)sw_mirrors_image_count(&mesh->mirrors) * mesh->cell_count;
    const double factor = sqrt(run->watts);
    SwField scaled = *field;
    SW_ALLOC(&scratch, scaled.e, count);
    SW_ALLOC(&scratch, scaled.h, count);
    for (size_t c = 0; c < count; c++)
        for (int i = 0; i < 3; i++) {
            scaled.e[c][i] = factor * field->e[c][i];
            scaled.h[c][i] = factor * field->h[c][i];
        }
    return sw_vtk_write_field(run->field_file[index], &run->model, mesh, &scaled, error);
}

SwStatus cli_perform_run(Cli *cli, SwPool *pool, CliRun *run, SwError *error) {
    SW_TRY(sw_study_solve(pool, &run->model, &run->options, cli->monitor, &run->result, error));
    cli->unmet |= run->result.shortfall != NULL;
    SW_TRY(write_touchstone(cli, run, error));
    for (int i = 0; i < run->options.field_count; i++)
        SW_TRY(write_field(run, i, error));
    return SW_OK;
}

static void describe_levels(SwJson *json, const SwResult *result) {
    sw_json_array(json, "levels");
    for (const SwLevel *level = result->levels; level < result->levels + result->level_count; level++) {
        sw_json_object(json, NULL);
        sw_json_number(json, "cells", level->cells);
        sw_json_number(json, "unknowns", level->unknowns);
        sw_json_number(json, "seconds", level->seconds);
        sw_json_number(json, "change", level->change);
        sw_json_number(json, "error_estimate", level->estimate);
        sw_json_end(json);
    }
    sw_json_end(json);
}

static void describe_shortcuts(SwJson *json, const SwMesh *mesh) {
    static const char *const axes[] = {"x", "y", "z"};
    sw_json_text(json, "uniform_axis", mesh->uniform_axis >= 0 ? axes[mesh->uniform_axis] : NULL);
    sw_json_array(json, "mirrors");
    for (int a = 0; a < 3; a++)
        if (mesh->mirrors.across[a])
            sw_json_text(json, NULL, axes[a]);
    sw_json_end(json);
}

static void describe_network(SwJson *json, const SwResult *result) {
    sw_json_object(json, "checks");
    sw_json_number(json, "largest_gain", result->checks.largest_gain);
    sw_json_number(json, "least_power", result->checks.least_power);
    sw_json_number(json, "most_power", result->checks.most_power);
    sw_json_number(json, "asymmetry", result->checks.asymmetry);
    sw_json_end(json);
    const SwDevice device = sw_find_device(&result->network);
    const SwFigures figures = sw_find_figures(&result->network, device, NULL);
    sw_json_text(json, "device", device.name);
    sw_json_object(json, "figures");
    for (int i = 0; i < figures.count; i++)
        sw_json_number(json, figures.items[i].key, figures.items[i].value);
    sw_json_end(json);
}

static void describe_power(SwJson *json, const CliRun *run) {
    const SwResult *result = &run->result;
    sw_json_object(json, "losses");
    for (int i = 0; i < result->loss_count; i++)
        sw_json_number(json, result->losses[i].name, result->losses[i].fraction);
    sw_json_end(json);
    sw_json_array(json, "fields");
    for (int i = 0; i < result->field_count; i++) {
        const SwField *field = &result->fields[i];
        sw_json_object(json, NULL);
        sw_json_number(json, "frequency", field->frequency);
        sw_json_number(json, "port", field->port + 1);
        sw_json_number(json, "power", run->watts);
        sw_json_number(json, "peak", field->peak * sqrt(run->watts));
        sw_json_numbers(json, "peak_at", 3, field->peak_at);
        sw_json_text(json, "file", i < run->options.field_count ? run->field_file[i] : NULL);
        sw_json_end(json);
    }
    sw_json_end(json);
}

void cli_describe_run(SwJson *json, const CliRun *run) {
    const SwResult *result = &run->result;
    const SwLevel *last = &result->levels[result->level_count - 1];
    sw_json_number(json, "cells", last->cells);
    sw_json_number(json, "unknowns", last->unknowns);
    sw_json_number(json, "error_estimate", result->error_estimate);
    sw_json_number(json, "iterations", result->iterations < 0 ? NAN : (double)result->iterations);
    sw_json_number(json, "accuracy", result->accuracy > 0 ? result->accuracy : NAN);
    sw_json_bool(json, "extrapolated", result->extrapolated);
    sw_json_text(json, "shortfall", result->shortfall);
    sw_json_number(json, "ports", result->network.port_count);
    sw_json_number(json, "points", result->network.frequency_count);
    describe_shortcuts(json, &result->mesh);
    describe_levels(json, result);
    describe_network(json, result);
    describe_power(json, run);
    sw_json_text(json, "output", run->touchstone);
}
