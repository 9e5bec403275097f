// A case as a process in the time domain, for the tests of the engine and of the particles.
#ifndef SW_TESTS_STEPPING_H
#define SW_TESTS_STEPPING_H

#include "base/vector.h"
#include "check.h"
#include "mesh/mesher.h"
#include "transient/engine.h"

typedef struct {
    SwModel model;
    SwMesh mesh;
    SwSystem system;
    SwProcess process;
    SwEngine *engine;
} Rig;

typedef struct {
    int divisions;
    double skew; // moves each vertex by up to this many metres
    bool uniform;
    int threads;
} RigOptions;

static inline Rig *make_rig(const char *text, RigOptions options) {
    Rig *rig = sw_pool_alloc(pool, 1, sizeof *rig);
    CHECK(rig);
    SwMesher *mesher;
    SwMedia media;
    CHECK_OK(sw_model_read_text(pool, text, "case.yaml", (SwSettings){0}, &rig->model, error));
    CHECK_OK(sw_mesher_create(pool, &rig->model, (SwShortcuts){.uniform = options.uniform}, NULL, &mesher, error));
    CHECK_OK(sw_mesher_build(pool, mesher, options.divisions, &rig->mesh, error));
    for (int v = 0; v < rig->mesh.vertex_count; v++)
        for (int i = 0; i < 3; i++)
            rig->mesh.vertex[v][i] += options.skew * sw_noise(3 * v + i);
    const double omega = 2 * SW_PI * rig->model.frequency[0];
    CHECK_OK(sw_system_create(pool, &rig->model, &rig->mesh, (SwSystemOptions){0}, &rig->system, error));
    CHECK_OK(sw_media_create(pool, &rig->system, NULL, omega, NULL, &media, error));
    CHECK_OK(sw_process_create(pool, &rig->system, media, omega, &rig->process, error));
    CHECK_OK(sw_engine_create(pool, &rig->process, options.threads, &rig->engine, error));
    return rig;
}

static inline void deflect_all(const Rig *rig, SwPerturbation perturbation, void *context, const bool *active) {
    int *cells = sw_pool_alloc(pool, rig->mesh.cell_count, sizeof *cells);
    CHECK(cells);
    for (int c = 0; c < rig->mesh.cell_count; c++)
        cells[c] = c;
    const SwDeflection deflection = {rig->mesh.cell_count, cells, active, perturbation, context};
    CHECK_OK(sw_engine_deflect(pool, rig->engine, &deflection, error));
}

#endif
