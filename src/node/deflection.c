#include "node/deflection.h"

#include "base/constants.h"

SwNodeFrame sw_node_frame(const SwCellShape *shape) {
    return (SwNodeFrame){sw_mat3_transpose(sw_mat3_inverse(sw_mat3_scaled(2, shape->b))), shape->volume};
}

// (7.18). The magnetic triple's u is −Z0 times what H would give as a voltage.
SwFieldPair sw_node_fields(const SwNodeFrame *frame, const double u[SW_STUBS]) {
    SwFieldPair fields;
    for (int i = 0; i < 3; i++) {
        fields.electric[i] = sw_dot3(frame->field_per_volt.at[i], u + SW_ELECTRIC);
        fields.magnetic[i] = sw_dot3(frame->field_per_volt.at[i], u + SW_MAGNETIC) * (-1 / SW_Z0);
    }
    return fields;
}

SwNodeView sw_node_view(const SwNodeFrame *frame, const SwMat3 inverse[2], double tau) {
    const SwMat3 w = frame->field_per_volt, back = sw_mat3_transpose(w);
    return (SwNodeView){
        .tau = tau,
        .e_per_j = sw_mat3_product(sw_mat3_scaled(-frame->volume * SW_Z0, w), sw_mat3_product(inverse[0], back)),
        .h_per_m = sw_mat3_product(sw_mat3_scaled(-frame->volume / SW_Z0, w), sw_mat3_product(inverse[1], back))};
}

// (7.14)
void sw_node_currents(const SwNodeFrame *frame, const SwFieldPair *current, double j[SW_STUBS]) {
    const SwMat3 *w = &frame->field_per_volt;
    for (int p = 0; p < 3; p++) {
        const double column[3] = {w->at[0][p], w->at[1][p], w->at[2][p]};
        j[SW_ELECTRIC + p] = frame->volume * SW_Z0 * sw_dot3(column, current->electric);
        j[SW_MAGNETIC + p] = -frame->volume * sw_dot3(column, current->magnetic);
    }
}

SwDeflectedNode sw_deflected_node(const SwCellShape *shape, const SwNodeMedium *medium, double tau) {
    const SwNodeLaws laws = sw_node_laws(shape, medium, tau);
    return (SwDeflectedNode){.blocks = sw_node_blocks(&laws),
                             .inverse = {sw_mat3_inverse(laws.electric.plus), sw_mat3_inverse(laws.magnetic.plus)},
                             .frame = sw_node_frame(shape),
                             .tau = tau};
}

// (4.9) for the law (7.13), where the perturbation is −J: D(t) = N D(t − τ) − T₊⁻¹ J(t).
void sw_deflected_node_step(SwDeflectedNode *node, SwPerturbation perturbation, void *context,
                            const double in[SW_LINKS], double out[SW_LINKS]) {
    double incident[SW_LINKS], wave[SW_LINKS], u[SW_STUBS], carried[SW_STUBS], j[SW_STUBS];
    SW_LINKS_TO_TRIPLES(in, incident);
    sw_node_step(&node->blocks, node->stub, in, out);
    SW_LINKS_TO_TRIPLES(out, wave);
    for (int p = 0; p < 3; p++) {
        carried[p] = sw_dot3(node->blocks.electric.n.at[p], node->deflection);
        carried[3 + p] = sw_dot3(node->blocks.magnetic.n.at[p], node->deflection + 3);
    }
    for (int p = 0; p < SW_STUBS; p++)
        u[p] = incident[p] + (p < 3 ? wave[p] : -wave[p]) + carried[p]; // (4.11)
    SwNodeView view = sw_node_view(&node->frame, node->inverse, node->tau);
    view.time = (double)node->step++ * node->tau;
    view.before = node->fields;
    view.free = sw_node_fields(&node->frame, u);
    SwFieldPair current = {0};
    if (perturbation)
        perturbation(context, &view, &current);
    sw_node_currents(&node->frame, &current, j);
    for (int p = 0; p < SW_STUBS; p++) {
        const double interaction = -sw_dot3(node->inverse[p / 3].at[p % 3], j + p / 3 * 3); // I of (5.9)
        node->deflection[p] = carried[p] + interaction;
        u[p] += interaction;
        wave[p] += p < 3 ? node->deflection[p] : -node->deflection[p]; // (4.7)
    }
    node->fields = sw_node_fields(&node->frame, u);
    SW_TRIPLES_TO_LINKS(wave, out);
}
