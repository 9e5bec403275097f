// One mesh, solved.
#ifndef SW_STUDY_LEVEL_H
#define SW_STUDY_LEVEL_H

#include "solve/problem.h"
#include "study/study.h"

// What all levels of a study share.
typedef struct {
    const SwModel *model;
    const SwStudyOptions *options;
    const SwMesher *mesher;
    SwMonitor *monitor;
    int threads;
    bool all_modes;   // follow every mode that propagates, even one that nothing excites
    bool closed;      // for resonances: electric walls in place of the waveguide ports, and whole elements
    double tolerance; // in S, of each solve

    int frequency_count, field_count; // the model's frequencies and those of the fields, in one rising list
    double *frequency;
    const double *field_frequency;
} SwStudy;

// Makes the mesher and settles the threads; the rest is the caller's. It also keeps the BLAS to one thread, since ours
// call it side by side.
SwStatus sw_study_create(SwPool *pool, const SwModel *model, const SwStudyOptions *options, SwMonitor *monitor,
                         SwStudy *study, SwError *error);

// It must stay where it is made.
typedef struct {
    SwPool pool, mesh_pool;     // own all below
    bool too_large, too_coarse; // set if it failed for that reason
    SwMesh mesh;
    SwSystem system;
    SwPorts ports;
    int parity_count;
    SwParity *parities;
    SwProblem *problems;
    SwAnswer *answers;
} SwSolvedMesh;

void sw_solved_mesh_free(SwSolvedMesh *level);

// The bytes that a solver may still take.
double sw_level_memory(const SwStudy *study, const SwSolvedMesh *level);

// Fails, and marks the level as too large, if `bytes` more do not fit.
SwStatus sw_level_require_memory(const SwStudy *study, SwSolvedMesh *level, double cells, double bytes, SwError *error);

// Makes the mesh and its system.
SwStatus sw_level_create(const SwStudy *study, int divisions, SwSolvedMesh *level, SwError *error);

// Finds the ports' modes from `low` to `high` Hz.
SwStatus sw_level_find_modes(const SwStudy *study, SwSolvedMesh *level, double low, double high, SwError *error);

// Finds them for the study's band, and solves each parity.
SwStatus sw_level_solve(const SwStudy *study, SwSolvedMesh *level, SwError *error);

// Joins the parities into S of the whole model, referred to each mode's own impedance at the port's plane.
SwStatus sw_level_network(SwPool *pool, const SwStudy *study, const SwSolvedMesh *level, SwNetwork *network,
                          SwError *error);

// The share of the options' field port in a parity.
SwShare sw_level_field_share(const SwStudy *study, const SwSolvedMesh *level, int parity);

#endif
