#include "transient/run.h"

#include "base/constants.h"
#include "base/vector.h"
#include "transient/ringdown.h"

#include <math.h>

#define BLOWN_UP 100.0     // the energy, against the pulse's, that no passive model reaches
#define CHECK_SPACING 1.08 // from one look at the ring-down to the next
#define PARTICLE_WORK 30.0 // against that of a node
#define PACE_SECONDS 2.0   // after which the pace of a run is known
#define WORK_A_REPORT 2e7  // updates of a node

typedef struct {
    const SwSchedule *schedule;
    const SwSystem *system;
    SwRun *run;
    SwEngine *engine;
    double work;  // since the last report
    double start; // by sw_seconds
    int fluid_count;
    SwFluid **fluids;
} Stepper;

static SwStatus add_fluids(SwPool *pool, Stepper *s, SwError *error) {
    const SwModel *model = s->system->model;
    SW_ALLOC(pool, s->fluids, model->material_count);
    for (int m = 0; m < model->material_count; m++) {
        if (!model->materials[m].particles)
            continue;
        SwFluid **fluid = &s->fluids[s->fluid_count++];
        SW_TRY(sw_fluid_create(pool, s->system, m, fluid, error));
        const SwDeflection deflection = sw_fluid_deflection(*fluid);
        SW_TRY(sw_engine_deflect(pool, s->engine, &deflection, error));
    }
    return SW_OK;
}

static void read_probe(const Stepper *s, int cell, double *values) {
    const SwFieldPair fields = sw_engine_fields(s->engine, cell);
    for (int i = 0; i < 3; i++) {
        values[SW_PROBE_E + i] = fields.electric[i];
        values[SW_PROBE_H + i] = fields.magnetic[i];
    }
    for (int f = 0; f < s->fluid_count; f++) {
        const SwFluidState state = sw_fluid_state(s->fluids[f], cell);
        values[SW_PROBE_DENSITY] += state.density;
        for (int i = 0; i < 3 && state.density > 0; i++)
            values[SW_PROBE_VELOCITY + i] +=
                (state.velocity[i] - values[SW_PROBE_VELOCITY + i]) * state.density / values[SW_PROBE_DENSITY];
    }
}

static double mix_of_the_field(const Stepper *s) {
    double sum = 0;
    for (int link = 1; link < SW_LINKS * s->system->mesh->cell_count; link += SW_LINKS / 3) { // one along each axis
        double voltage, current;
        sw_engine_link(s->engine, link, &voltage, &current);
        sum += sw_noise(link) * voltage;
    }
    return sum;
}

static SwStatus take_sample(const Stepper *s, SwError *error) {
    SwRun *run = s->run;
    double *raw, *waves, *probes;
    SW_TRY(sw_record_extend(&run->pool, &run->raw, &raw, error));
    SW_TRY(sw_record_extend(&run->pool, &run->waves, &waves, error));
    SW_TRY(sw_record_extend(&run->pool, &run->probes, &probes, error));
    sw_terminals_sample(run->terminals, s->engine, raw);
    for (int t = 0; t < run->terminals->count; t++)
        sw_terminal_signals(run->terminals, t, raw, waves + 2 * t);
    waves[run->waves.width - 1] = mix_of_the_field(s);
    run->stepped = run->waves.count;
    for (int p = 0; p < s->system->model->transient.probe_count; p++)
        read_probe(s, s->schedule->sites[p].cell, probes + SW_PROBE_VALUES * p);
    return SW_OK;
}

static SwStatus report(const Stepper *s, SwError *error) {
    const SwSchedule *schedule = s->schedule;
    const double part = schedule->exactly ? (double)s->run->waves.count / schedule->most : sw_ringdown_progress(s->run);
    return sw_progress(schedule->monitor, "stepping in time", (s->run->number + part) / schedule->run_count, error);
}

// Until the pulse has passed there is no result at all, so a run that will not get so far ends early.
static SwStatus check_pace(const Stepper *s, double samples, SwError *error) {
    const SwSchedule *schedule = s->schedule;
    const double spent = sw_seconds() - s->start, allowed = schedule->deadline - s->start;
    const double needed = spent * 2 * schedule->peak / samples;
    if (s->run->stepped < 2 * schedule->peak && (spent > allowed || (spent > PACE_SECONDS && needed > 2 * allowed)))
        SW_FAIL(SW_BAD_INPUT,
                "the finest cell asks for a time step of %.3g s, so the pulse alone takes about %.3g s in each of %d "
                "runs: raise --time-limit, or use 'solve', whose work does not depend on the time step",
                s->system->tau, needed, schedule->run_count);
    return SW_OK;
}

// To the next sample. A current sheet of 2√Y·a sends the wave a.
static SwStatus advance(Stepper *s, SwError *error) {
    const SwSchedule *schedule = s->schedule;
    const SwTimeTerminal *driven = s->run->driven < 0 ? NULL : &s->run->terminals->items[s->run->driven];
    const double start = (double)(s->run->waves.count - 1 - schedule->peak) * schedule->every;
    for (int step = 1; step <= schedule->every; step++) {
        const double wave = sw_pulse_value(&schedule->pulse, (start + step) * s->system->tau);
        sw_engine_step(s->engine, driven ? driven->branch : -1, driven ? 2 * driven->root * wave : 0);
        for (int f = 0; f < s->fluid_count; f++)
            sw_fluid_transport(s->fluids[f]);
        s->work += s->system->node_count * (1.0 + PARTICLE_WORK * s->fluid_count);
        if (s->work > WORK_A_REPORT) {
            s->work = 0;
            SW_TRY(report(s, error));
            SW_TRY(check_pace(s, s->run->stepped - 1 + (double)step / schedule->every, error));
        }
    }
    return SW_OK;
}

static SwStatus look_at_ring_down(const Stepper *s, SwError *error) {
    SwRun *run = s->run;
    run->energy_left = sw_engine_energy(s->engine) / sw_pulse_energy(&s->schedule->pulse);
    if (!isfinite(run->energy_left) || (s->fluid_count == 0 && run->energy_left > BLOWN_UP))
        SW_FAIL(SW_FAILED, "the field grows without bound");
    run->rung_down = run->driven < 0;
    if (run->rung_down || run->stepped < 2 * s->schedule->peak)
        return SW_OK;
    SW_TRY(sw_ringdown_judge(s->schedule, run, error));
    if (!run->rung_down && !s->schedule->exactly && s->fluid_count == 0)
        SW_TRY(sw_ringdown_predict(s->schedule, run, error));
    return SW_OK;
}

static SwStatus step_until_done(Stepper *s, SwError *error) {
    const SwSchedule *schedule = s->schedule;
    SwRun *run = s->run;
    double next_look = schedule->exactly ? schedule->most : 2 * schedule->peak;
    SW_TRY(take_sample(s, error));
    for (bool last = false; !last && !run->rung_down;) {
        SW_TRY(advance(s, error));
        SW_TRY(take_sample(s, error));
        last = run->waves.count >= schedule->most ||
               (run->stepped >= 2 * schedule->peak && sw_seconds() > schedule->deadline);
        if (last || run->waves.count >= next_look) {
            SW_TRY(look_at_ring_down(s, error));
            next_look = CHECK_SPACING * run->waves.count;
        }
    }
    return SW_OK;
}

SwStatus sw_run(const SwSchedule *schedule, SwRun *run, SwError *error) {
    SW_SCRATCH(scratch);
    const SwProcess *process = run->terminals->process;
    Stepper s = {.schedule = schedule, .system = process->system, .run = run};
    const double interval = schedule->every * s.system->tau;
    run->raw = (SwRecord){.width = run->terminals->channel_count, .interval = interval};
    run->waves = (SwRecord){.width = 2 * run->terminals->count + 1, .interval = interval};
    run->probes = (SwRecord){.width = SW_PROBE_VALUES * s.system->model->transient.probe_count, .interval = interval};
    run->change = 1;
    SW_TRY(sw_engine_create(&scratch, process, schedule->threads, &s.engine, error));
    SW_TRY(add_fluids(&scratch, &s, error));
    s.start = sw_seconds();
    SW_TRY(step_until_done(&s, error));
    for (int f = 0; f < s.fluid_count; f++) {
        const SwFluidTotals totals = sw_fluid_totals(s.fluids[f]);
        run->top_speed = fmax(run->top_speed, totals.top_speed);
        if (totals.initial != 0)
            run->charge_error = fmax(run->charge_error, fabs((totals.present + totals.collected) / totals.initial - 1));
    }
    return SW_OK;
}
