// From a model to its S-parameters, with an error estimate.
#ifndef SW_STUDY_STUDY_H
#define SW_STUDY_STUDY_H

#include "mesh/mesher.h"
#include "network/network.h"
#include "solve/solver.h"

#define SW_DEFAULT_ACCURACY 0.02
#define SW_FINEST_ACCURACY 1e-12

enum { SW_MAX_REFINE = 12, SW_MAX_THREADS = 1024 };
#define SW_DEFAULT_TIME_LIMIT 600.0

// By how much a result may break passivity, power balance or reciprocity before the run counts as failed.
#define SW_CHECK_TOLERANCE 1e-4

typedef struct {
    double accuracy; // 0: the case's, or else the default
    int refine;      // 0 or more: solve on that one mesh, with no estimate
    bool plain_node; // the paper's node, without dispersion compensation
    SwShortcuts shortcuts;
    SwSolverOptions solver;
    int threads;       // 0: all cores
    double time_limit; // seconds; no level is started that is predicted to end later
    int field_count;   // frequencies at which to keep the field; they must lie within the band
    const double *field_frequency;
    int field_port; // the port of the network, from 0, that drives those fields
} SwStudyOptions;

SwStudyOptions sw_study_defaults(void);
double sw_study_accuracy(const SwModel *model, const SwStudyOptions *options);

// The field at the centres of the cells, for 1 W incident at one port; peak amplitudes in V/m and A/m.
typedef struct {
    double frequency;
    int port;
    SwComplex (*e)[3], (*h)[3]; // [image][cell], with images as in sw_mirrors_image
    double peak, peak_at[3];    // the largest |E|, and where
} SwField;

typedef struct {
    int divisions, cells, unknowns;
    double seconds;
    double change;   // largest |ΔS| from the level before; NAN on the first
    double estimate; // of the best result up to this level; NAN where there is none yet
} SwLevel;

// Where the power goes that neither returns nor passes, at the frequency of the result's first field.
typedef struct {
    const char *name; // a material, "open boundary" or "lumped elements"
    double fraction;  // of the incident power
} SwLoss;

enum { SW_MAX_LEVELS = 24 };

typedef struct {
    SwNetwork network;     // its `error` is NULL on a fixed mesh
    double accuracy;       // as asked for; 0 on a fixed mesh
    double error_estimate; // the largest over the band; NAN on a fixed mesh
    bool extrapolated;
    const char *shortfall; // why the accuracy was not met, or which check failed; NULL if all is well

    int level_count;
    SwLevel levels[SW_MAX_LEVELS];
    int factorisations; // on the last mesh
    long iterations;    // over all solves on the last mesh; −1 for a direct solver
    double seconds;

    SwNetworkChecks checks;    // of the last mesh's S, before it is extrapolated or renormalised
    bool lossless, reciprocal; // what the model should be

    SwMesh mesh; // the last one
    int field_count, loss_count;
    SwField *fields; // on that mesh: those asked for, or else one at the middle of the band
    SwLoss *losses;
} SwResult;

SwStatus sw_study_solve(SwPool *pool, const SwModel *model, const SwStudyOptions *options, SwMonitor *monitor,
                        SwResult *result, SwError *error);

// The peak memory, in bytes, that the direct solver is predicted to take on this mesh.
SwStatus sw_study_predict_memory(const SwModel *model, const SwMesh *mesh, const SwStudyOptions *options, double *bytes,
                                 SwError *error);

#endif
