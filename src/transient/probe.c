#include "transient/probe.h"

#include <math.h>

#define REACH 0.75 // from a node, in the cell's own lengths: a cell of a curved mesh is not quite its parallelepiped

SwStatus sw_probe_locate(const SwSystem *system, const SwProbe *probe, SwProbeSite *site, SwError *error) {
    const SwMesh *mesh = system->mesh;
    const int uniform = mesh->uniform_axis;
    double at[3], least = INFINITY;
    *site = (SwProbeSite){0};
    for (int a = 0; a < 3; a++) {
        const bool beyond = mesh->mirrors.across[a] && probe->at[a] > mesh->mirrors.at[a];
        site->mirrors |= beyond << a;
        at[a] = beyond ? 2 * mesh->mirrors.at[a] - probe->at[a] : probe->at[a];
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const SwMat3 inverse = sw_mat3_inverse(system->kinds[system->kind[cell]].shape.b);
        double offset[3], distance = 0;
        for (int a = 0; a < 3; a++)
            offset[a] = a == uniform ? 0 : at[a] - system->centre[cell][a];
        for (int p = 0; p < 3; p++)
            distance = fmax(distance, fabs(sw_dot3(inverse.at[p], offset)));
        if (distance < least) {
            least = distance;
            site->cell = cell;
        }
    }
    const SwBox *domain = &system->model->domain;
    if (least > REACH || (uniform >= 0 && (at[uniform] < domain->low[uniform] || at[uniform] > domain->high[uniform])))
        SW_FAIL_AT(probe->place, "expected a probe in a medium, but '%s' is in metal or outside the model",
                   probe->name);
    for (int a = 0; a < 3; a++) {
        const double centre = a == uniform ? at[a] : system->centre[site->cell][a];
        site->at[a] = site->mirrors >> a & 1 ? 2 * mesh->mirrors.at[a] - centre : centre;
    }
    return SW_OK;
}

// A mirror turns the normal part of E round, and the tangential parts of H.
int sw_probe_sign(const SwProbeSite *site, int value) {
    int sign = 1;
    for (int a = 0; a < 3 && value < SW_PROBE_DENSITY; a++)
        if (site->mirrors >> a & 1 && (value % 3 == a) == (value < SW_PROBE_H))
            sign = -sign;
    return sign;
}
