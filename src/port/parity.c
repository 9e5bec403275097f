#include "port/parity.h"

#include <math.h>

static void add_terminals(const SwPorts *ports, SwParity *parity, bool driven) {
    for (int p = 0; p < ports->model->port_count; p++) {
        const SwPortLink *port = &ports->ports[p];
        const int images = sw_mirrors_image_count(&port->cut), cut = sw_mirrors_image(&port->cut, images - 1);
        for (int m = 0; m < port->modes.count; m++)
            if ((m < ports->model->ports[p].mode_count) == driven &&
                port->modes.modes[m].electric == (parity->electric & cut))
                parity->terminals[parity->terminal_count++] = (SwTerminal){port, &port->modes.modes[m], sqrt(images)};
    }
}

SwStatus sw_parities_create(SwPool *pool, const SwPorts *ports, int *count, SwParity **parities, SwError *error) {
    const int images = sw_mirrors_image_count(&ports->mesh->mirrors);
    int modes = 0;
    for (int p = 0; p < ports->model->port_count; p++)
        modes += ports->ports[p].modes.count;
    SW_ALLOC(pool, *parities, images);
    *count = 0;
    for (int image = 0; image < images; image++) {
        SwParity parity = {.electric = sw_mirrors_image(&ports->mesh->mirrors, image)};
        SW_ALLOC(pool, parity.terminals, modes);
        add_terminals(ports, &parity, true);
        parity.driven_count = parity.terminal_count;
        add_terminals(ports, &parity, false);
        if (parity.driven_count > 0)
            (*parities)[(*count)++] = parity;
    }
    return SW_OK;
}

// A port's own mode is this times the mirror image of its original's.
static int image_sign(const SwPorts *ports, int port, const SwTerminal *original) {
    const SwPortImage image = ports->mesh->port_image[port];
    const SwPort *described = &ports->model->ports[port];
    if (image.original == port)
        return 1;
    if (described->kind == SW_PORT_LUMPED)
        return described->sign * ports->model->ports[image.original].sign *
               (image.mirrors >> described->direction & 1 ? -1 : 1);
    const SwModeSample *top = original->mode->samples;
    return sw_pattern_sign(&original->port->section, top->voltage, top->current, original->mode->line, image.mirrors);
}

SwShare sw_parity_share(const SwPorts *ports, const SwParity *parity, int port, int mode) {
    const SwPortImage image = ports->mesh->port_image[port];
    const SwPortLink *original = &ports->ports[image.original];
    const double copies =
        (double)sw_mirrors_image_count(&ports->mesh->mirrors) / sw_mirrors_image_count(&original->cut);
    for (int t = 0; t < parity->driven_count; t++)
        if (parity->terminals[t].mode == &original->modes.modes[mode])
            return (SwShare){t, image_sign(ports, port, &parity->terminals[t]) *
                                    sw_parity_sign(parity->electric, image.mirrors) / sqrt(copies)};
    return (SwShare){-1, 0};
}
