#include "study/outcome.h"

#include "base/constants.h"
#include "study/field.h"

// Real metal changes a line's impedance as it does its γ. S is referred to the impedance between perfect conductors,
// and must be taken to the true one, and back, for a piece of that line to drop out.
static SwStatus refer_to_walls(const SwPorts *ports, SwNetwork *network, bool there, SwError *error) {
    SW_SCRATCH(scratch);
    const size_t n = network->port_count;
    SwComplex *impedance, *work;
    SW_ALLOC(&scratch, impedance, n);
    SW_ALLOC(&scratch, work, 2 * n * (n + 1));
    for (int f = 0; f < network->frequency_count; f++) {
        bool any = false;
        for (int p = 0, q = 0; p < ports->model->port_count; p++)
            for (int m = 0; m < ports->model->ports[p].mode_count; m++, q++) {
                const SwModeSet *set = &ports->ports[ports->mesh->port_image[p].original].modes;
                impedance[q] = 0;
                if (!set->metal || !set->modes[m].line || ports->model->ports[p].shift == 0)
                    continue;
                const SwModeValue value = sw_mode_value(set, &set->modes[m], 2 * SW_PI * network->frequency[f]);
                impedance[q] = value.impedance * (there ? csqrt(value.with_walls / value.t_squared) : 1);
                any = true;
            }
        if (any)
            SW_TRY(sw_network_renormalise_at(network, f, impedance, work, error));
    }
    return SW_OK;
}

SwStatus sw_outcome_refer(const SwPorts *ports, SwNetwork *network, SwError *error) {
    SW_SCRATCH(scratch);
    const SwModel *model = ports->model;
    double *distance;
    SwComplex *impedance;
    SW_ALLOC(&scratch, distance, network->port_count);
    SW_ALLOC(&scratch, impedance, network->port_count);
    bool shifted = false, renormalised = false;
    for (int p = 0, q = 0; p < model->port_count; p++)
        for (int m = 0; m < model->ports[p].mode_count; m++, q++) {
            distance[q] = model->ports[p].shift;
            impedance[q] = model->ports[p].kind == SW_PORT_LUMPED ? 0 : model->ports[p].impedance;
            shifted |= distance[q] != 0;
            renormalised |= impedance[q] != 0;
        }
    if (shifted) {
        SW_TRY(refer_to_walls(ports, network, true, error));
        SW_TRY(sw_network_shift(network, distance, error));
        SW_TRY(refer_to_walls(ports, network, false, error));
    }
    return renormalised ? sw_network_renormalise(network, impedance, error) : SW_OK;
}

// Pseudo-waves on an impedance of phase φ carry power only roughly, and a passive S can reach (1 + sin|φ|)/cos φ.
static double passive_gain(const SwNetwork *network) {
    double tangent = 0;
    for (size_t i = 0; i < (size_t)network->frequency_count * network->port_count; i++)
        if (!sw_is_cut_off(network->gamma[i]))
            tangent = fmax(tangent, fabs(cimag(network->impedance[i]) / creal(network->impedance[i])));
    return hypot(1, tangent) + tangent;
}

SwStatus sw_outcome_check(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, double tolerance,
                          SwResult *result, SwError *error) {
    SW_SCRATCH(scratch);
    SwNetwork network;
    SW_TRY(sw_level_network(&scratch, study, level, &network, error));
    SW_TRY(sw_network_check(&network, &result->checks, error));
    const SwNetworkChecks *checks = &result->checks;
    if (!isfinite(checks->largest_gain))
        SW_FAIL(SW_FAILED, "the solver gave a result that is not a number");
    const double gain = passive_gain(&network), imbalance = fmax(1 - checks->least_power, checks->most_power - 1);
    result->reciprocal = level->system.reciprocal;
    result->lossless = level->system.lossless && gain < 1 + 1e-6 &&
                       !sw_ports_leak(&level->ports, study->frequency[study->frequency_count - 1]);

    const char *failed = checks->largest_gain > gain + tolerance               ? "passivity"
                         : result->lossless && imbalance > tolerance           ? "power balance"
                         : result->reciprocal && checks->asymmetry > tolerance ? "reciprocity"
                                                                               : NULL;
    if (failed)
        SW_REQUIRE_MEMORY(result->shortfall = sw_pool_print(pool, "the result fails the check of %s%s%s", failed,
                                                            result->shortfall ? ", and " : "",
                                                            result->shortfall ? result->shortfall : ""));
    return SW_OK;
}

// A wave of 1 carries ½ W. Each parity's wave of `weight` is spread over all images, and over the true height.
static int list_parts(const SwStudy *study, const SwSolvedMesh *level, int field, double scale, SwFieldPart *parts) {
    int count = 0;
    for (int p = 0; p < level->parity_count; p++) {
        const SwShare share = sw_level_field_share(study, level, p);
        if (share.terminal >= 0)
            parts[count++] = (SwFieldPart){level->answers[p].voltage + (size_t)field * level->system.unknown_count,
                                           level->parities[p].electric, scale * share.weight};
    }
    return count;
}

static SwStatus find_losses(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, SwResult *result,
                            SwError *error) {
    SW_SCRATCH(scratch);
    const SwModel *model = study->model;
    const int places = model->material_count + 2;
    double *power;
    SW_ALLOC(&scratch, power, places);
    SW_ALLOC(pool, result->losses, places);
    SwFieldPart parts[8];
    for (int p = list_parts(study, level, 0, 1, parts); p-- > 0;)
        sw_field_add_losses(&level->system, study->field_frequency[0], &parts[p], power);
    for (int i = 0; i < places; i++)
        if (fabs(power[i]) > 1e-12)
            result->losses[result->loss_count++] = (SwLoss){i < model->material_count    ? model->materials[i].name
                                                            : i == model->material_count ? "open boundary"
                                                                                         : "lumped elements",
                                                            power[i]};
    return SW_OK;
}

SwStatus sw_outcome_complete(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, SwResult *result,
                             SwError *error) {
    SW_TRY(sw_outcome_check(pool, study, level, SW_CHECK_TOLERANCE, result, error));
    const SwSolverKind kind = study->options->solver.kind;
    result->iterations = kind == SW_SOLVER_DIRECT || kind == SW_SOLVER_UMFPACK ? -1 : 0;
    for (int p = 0; p < level->parity_count; p++) {
        result->iterations += result->iterations < 0 ? 0 : level->answers[p].iterations;
        result->factorisations += level->answers[p].factorisations;
    }

    const double scale = sqrt(2 / (sw_mirrors_image_count(&level->mesh.mirrors) * level->mesh.height_scale));
    result->field_count = study->field_count;
    SW_ALLOC(pool, result->fields, result->field_count);
    for (int f = 0; f < result->field_count; f++) {
        SwFieldPart parts[8];
        result->fields[f] = (SwField){.frequency = study->field_frequency[f], .port = study->options->field_port};
        SW_TRY(sw_field_create(pool, &level->system, parts, list_parts(study, level, f, scale, parts),
                               &result->fields[f], error));
    }
    return level->system.lossless ? SW_OK : find_losses(pool, study, level, result, error);
}
