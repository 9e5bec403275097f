#include "system/response.h"

#include "base/constants.h"

SwResponse sw_response(const SwSystem *system, double omega) {
    return (SwResponse){.system = system, .phase = sw_phase(omega, system->tau), .material = -1};
}

static void load_medium(SwResponse *response, const SwNodeKind *kind) {
    const SwSystem *system = response->system;
    const double omega = response->phase.warped, k0 = omega / SW_C0;
    SwMedium *medium = &response->medium;
    *medium = sw_material_medium(&system->model->materials[kind->material], omega);
    response->material = kind->material;
    response->pml = kind->pml;
    response->k_squared =
        system->compensate
            ? k0 * k0 * creal(sw_cmat3_mean_diagonal(&medium->epsilon) * sw_cmat3_mean_diagonal(&medium->mu))
            : 0;
    if (!kind->pml)
        return;

    SwComplex s[3];
    for (int a = 0; a < 3; a++)
        s[a] = kind->pml >> a & 1 ? 1 - I * (system->mesh->pml_rate[a] / omega) : 1;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const SwComplex factor = s[0] * s[1] * s[2] / (s[i] * s[j]);
            medium->epsilon.at[i][j] *= factor;
            medium->mu.at[i][j] *= factor;
        }
}

SwNodeTensors sw_response_tensors(SwResponse *response, int kind) {
    const SwNodeKind *node = &response->system->kinds[kind];
    if (node->material != response->material || node->pml != response->pml)
        load_medium(response, node);
    double s[3];
    sw_node_compensation(&node->shape, response->k_squared, response->system->mesh->uniform_axis < 0 ? -1 : 2, s);
    return sw_node_tensors(&node->shape, &response->medium, s);
}

void sw_response_node(SwResponse *response, int kind, SwComplex entries[SW_NODE_ENTRIES]) {
    const SwNodeTensors tensors = sw_response_tensors(response, kind);
    const SwNodeAdmittance y = sw_node_admittance(&tensors, &response->phase);
    for (int p = 0; p < 3; p++) {
        entries[SW_ELECTRIC + p] = y.electric.at[p][p];
        entries[SW_MAGNETIC + p] = y.magnetic.at[p][p];
        entries[SW_DIFFERENCE + p] = y.difference;
        entries[SW_SHEAR + p] = y.shear;
        for (int next = 0; next < 2; next++) {
            entries[SW_DIAGONAL_ENTRIES + 2 * (SW_ELECTRIC + p) + next] = y.electric.at[p][(p + 1 + next) % 3];
            entries[SW_DIAGONAL_ENTRIES + 2 * (SW_MAGNETIC + p) + next] = y.magnetic.at[p][(p + 1 + next) % 3];
        }
    }
    const double stretch = response->system->kinds[kind].stretch;
    for (int e = 0; stretch != 1 && e < SW_NODE_ENTRIES; e++)
        entries[e] *= sw_triple_is_even(sw_entry_row(e)) ? stretch : 1 / stretch;
}

SwComplex sw_response_sheet(const SwResponse *response, int kind) {
    const SwModel *model = response->system->model;
    const double omega = response->phase.warped;
    if (kind >= model->material_count)
        return sw_element_admittance(&model->elements[kind - model->material_count], omega);
    const SwMaterial *material = &model->materials[kind];
    if (material->kind == SW_METAL)
        return 1 / sw_material_surface_impedance(material, omega);
    if (material->kind != SW_MEDIUM)
        return 0;
    const SwMedium medium = sw_material_medium(material, omega);
    return csqrt(sw_cmat3_mean_diagonal(&medium.epsilon) / sw_cmat3_mean_diagonal(&medium.mu)) / SW_Z0;
}
