// Media with memory: from the figures of data sheets to poles.
#include "model/reader.h"

#include <math.h>

typedef SwStatus (*TermReader)(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error);

static SwStatus add_pole(SwReader *reader, const SwYaml *node, SwMaterial *material, SwPole pole, SwError *error) {
    if (material->pole_count == SW_MAX_POLES)
        SW_FAIL_AT(node->place, "%s has more than the limit of %d poles", material->name, SW_MAX_POLES);
    SwPole *moved = sw_pool_resize(reader->pool, material->poles, material->pole_count + 1, sizeof pole);
    SW_REQUIRE_MEMORY(moved);
    material->poles = moved;
    material->poles[material->pole_count++] = pole;
    return SW_OK;
}

// Reads a frequency, if the key is there, as radians a second.
static SwStatus read_omega(SwReader *reader, const SwYaml *map, const char *key, SwSign sign, double *omega,
                           SwError *error) {
    double frequency = *omega / (2 * SW_PI);
    SW_TRY(sw_read_key(reader, map, key, SW_FREQUENCY, sign, &frequency, error));
    *omega = 2 * SW_PI * frequency;
    return SW_OK;
}

static SwStatus read_debye(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    SwPole pole = {.kind = SW_POLE_DEBYE};
    SW_TRY(sw_check_keys(node, "a Debye term", "delta_epsilon! frequency!", error));
    SW_TRY(sw_read_key(reader, node, "delta_epsilon", SW_NUMBER, SW_POSITIVE, &pole.strength, error));
    SW_TRY(read_omega(reader, node, "frequency", SW_POSITIVE, &pole.rate, error));
    return add_pole(reader, node, material, pole, error);
}

static SwStatus read_lorentz(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    SwPole pole = {.kind = SW_POLE_LORENTZ};
    SW_TRY(sw_check_keys(node, "a Lorentz term", "delta_epsilon! frequency! linewidth", error));
    SW_TRY(sw_read_key(reader, node, "delta_epsilon", SW_NUMBER, SW_POSITIVE, &pole.strength, error));
    SW_TRY(read_omega(reader, node, "frequency", SW_POSITIVE, &pole.omega, error));
    SW_TRY(read_omega(reader, node, "linewidth", SW_NOT_NEGATIVE, &pole.rate, error));
    return add_pole(reader, node, material, pole, error);
}

// The model is a continuum of Debye poles, evenly spread over the logarithm of frequency; two poles a decade follow
// its loss to 0.1 %. Their strength and ε∞ make ε and tan δ exactly those stated at the stated frequency.
static SwStatus read_djordjevic_sarkar(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    double omega = 0;
    double low = 2 * SW_PI * 1e3;
    double high = 2 * SW_PI * 1e12;
    SW_TRY(sw_check_keys(node, "djordjevic_sarkar", "frequency! low high", error));
    SW_TRY(read_omega(reader, node, "frequency", SW_POSITIVE, &omega, error));
    SW_TRY(read_omega(reader, node, "low", SW_POSITIVE, &low, error));
    SW_TRY(read_omega(reader, node, "high", SW_POSITIVE, &high, error));
    if (omega <= low || omega >= high)
        SW_FAIL_AT(node->place, "djordjevic_sarkar: expected a frequency between \"low\" and \"high\"");
    if (material->tan_delta == 0)
        return SW_OK;

    int count = (int)ceil(2 * log10(high / low) - 1e-9);
    SwComplex sum = 0;
    for (int p = 0; p < count; p++) {
        SwPole pole = {.kind = SW_POLE_DEBYE, .rate = low * pow(high / low, (p + 0.5) / count)};
        sum += 1 / (1 + I * omega / pole.rate);
        SW_TRY(add_pole(reader, node, material, pole, error));
    }
    double epsilon = material->epsilon.at[0][0];
    double strength = -epsilon * material->tan_delta / cimag(sum);
    double at_infinity = epsilon - strength * creal(sum);
    if (!(at_infinity > 0))
        SW_FAIL_AT(node->place, "djordjevic_sarkar: so large a tan_delta makes epsilon negative; lower \"high\"");
    for (int p = material->pole_count - count; p < material->pole_count; p++)
        material->poles[p].strength = strength;
    material->epsilon = sw_mat3_scalar(at_infinity);
    material->tan_delta = 0;
    return SW_OK;
}

static SwStatus read_london(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    double depth = 1;
    SW_TRY(sw_check_keys(node, "a London term", "penetration_depth!", error));
    SW_TRY(sw_read_key(reader, node, "penetration_depth", SW_LENGTH, SW_POSITIVE, &depth, error));
    return add_pole(reader, node, material, (SwPole){.kind = SW_POLE_PLASMA, .omega = SW_C0 / depth}, error);
}

// The keys that a plasma and a fluid of particles share. The particles are electrons unless the case says otherwise.
static SwStatus read_species(SwReader *reader, const SwYaml *node, SwParticles *species, SwPole *pole, SwError *error) {
    *species = (SwParticles){.charge = -1, .mass = 1};
    SW_TRY(sw_read_key(reader, node, "density", SW_DENSITY, SW_POSITIVE, &species->density, error));
    SW_TRY(sw_read_key(reader, node, "charge", SW_NUMBER, SW_ANY_SIGN, &species->charge, error));
    SW_TRY(sw_read_key(reader, node, "mass", SW_NUMBER, SW_POSITIVE, &species->mass, error));
    SW_TRY(sw_read_key(reader, node, "collision_frequency", SW_RATE, SW_NOT_NEGATIVE, &species->collision_rate, error));
    SW_TRY(sw_read_quantities(reader, sw_yaml_find(node, "bias"), SW_FLUX_DENSITY, 3, species->bias, error));
    if (species->charge == 0)
        SW_FAIL_AT(node->place, "charge: expected a multiple of the elementary charge, found 0");
    species->charge *= SW_ELEMENTARY_CHARGE;
    species->mass *= SW_ELECTRON_MASS;
    *pole = (SwPole){.kind = SW_POLE_PLASMA, .rate = species->collision_rate};
    pole->omega = fabs(species->charge) * sqrt(species->density / (SW_EPS0 * species->mass));
    for (int a = 0; a < 3; a++)
        pole->gyration[a] = -species->charge / species->mass * species->bias[a];
    return SW_OK;
}

static SwStatus read_plasma(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    SwParticles species;
    SwPole pole;
    SW_TRY(sw_check_keys(node, "a plasma", "frequency density collision_frequency bias charge mass", error));
    if (!sw_yaml_find(node, "frequency") == !sw_yaml_find(node, "density"))
        SW_FAIL_AT(node->place, "plasma: expected either \"frequency\" or \"density\"");
    SW_TRY(read_species(reader, node, &species, &pole, error));
    SW_TRY(read_omega(reader, node, "frequency", SW_POSITIVE, &pole.omega, error));
    return add_pole(reader, node, material, pole, error);
}

static SwStatus read_particles(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    SwParticles *particles;
    SwPole pole;
    SW_ALLOC(reader->pool, particles, 1);
    SW_TRY(sw_check_keys(node, "particles", "density! charge mass collision_frequency velocity bias", error));
    SW_TRY(read_species(reader, node, particles, &pole, error));
    SW_TRY(sw_read_quantities(reader, sw_yaml_find(node, "velocity"), SW_VELOCITY, 3, particles->velocity, error));
    if (sw_dot3(particles->velocity, particles->velocity) >= SW_C0 * SW_C0)
        SW_FAIL_AT(node->place, "velocity: expected a speed below that of light");
    material->particles = particles;
    return add_pole(reader, node, material, pole, error);
}

// A linewidth ΔH measured at ω gives Gilbert's α = γ μ0 ΔH / 2ω.
static SwStatus read_damping(SwReader *reader, const SwYaml *node, double gamma, double *alpha, SwError *error) {
    double linewidth = 0;
    double omega = 2 * SW_PI * 9.4e9; // where data sheets measure it
    if (sw_yaml_find(node, "linewidth") && sw_yaml_find(node, "damping"))
        SW_FAIL_AT(node->place, "ferrite: expected either \"linewidth\" or \"damping\", found both");
    SW_TRY(sw_read_key(reader, node, "linewidth", SW_FLUX_DENSITY, SW_NOT_NEGATIVE, &linewidth, error));
    SW_TRY(read_omega(reader, node, "linewidth_frequency", SW_POSITIVE, &omega, error));
    *alpha = gamma * linewidth / (2 * omega);
    return sw_read_key(reader, node, "damping", SW_NUMBER, SW_NOT_NEGATIVE, alpha, error);
}

static SwStatus read_ferrite(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    double saturation = 0;
    double g = 2;
    double bias[3] = {0};
    SW_TRY(sw_check_keys(node, "a ferrite", "saturation! bias! linewidth linewidth_frequency damping g_factor", error));
    SW_TRY(sw_read_key(reader, node, "saturation", SW_FLUX_DENSITY, SW_POSITIVE, &saturation, error));
    SW_TRY(sw_read_key(reader, node, "g_factor", SW_NUMBER, SW_POSITIVE, &g, error));
    SW_TRY(sw_read_quantities(reader, sw_yaml_find(node, "bias"), SW_FLUX_DENSITY, 3, bias, error));
    if (sw_dot3(bias, bias) == 0)
        SW_FAIL_AT(node->place, "ferrite: the bias gives the magnetisation its direction, so it cannot be zero; for a "
                                "ferrite that is just saturated, write a small one such as [0, 0.01 Oe, 0]");
    double gamma = g * SW_ELEMENTARY_CHARGE / (2 * SW_ELECTRON_MASS);
    SwPole pole = {.kind = SW_POLE_FERRITE, .omega = gamma * saturation};
    for (int a = 0; a < 3; a++)
        pole.gyration[a] = gamma * bias[a];
    SW_TRY(read_damping(reader, node, gamma, &pole.rate, error));
    return add_pole(reader, node, material, pole, error);
}

SwStatus sw_read_poles(SwReader *reader, const SwYaml *node, SwMaterial *material, SwError *error) {
    // The particles' pole must come last.
    static const struct {
        const char *key;
        TermReader read;
        bool several;
    } terms[] = {{"djordjevic_sarkar", read_djordjevic_sarkar, false},
                 {"debye", read_debye, true},
                 {"lorentz", read_lorentz, true},
                 {"plasma", read_plasma, true},
                 {"london", read_london, false},
                 {"ferrite", read_ferrite, false},
                 {"particles", read_particles, false}};
    for (int t = 0; t < SW_COUNT(terms); t++) {
        const SwYaml *term = sw_yaml_find(node, terms[t].key);
        if (!term)
            continue;
        bool list = terms[t].several && term->kind == SW_YAML_LIST;
        for (int i = 0; i < (list ? term->count : 1); i++)
            SW_TRY(terms[t].read(reader, list ? &term->items[i] : term, material, error));
    }
    return SW_OK;
}
