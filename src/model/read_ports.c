// Ports and lumped elements.
#include "model/reader.h"

SwStatus sw_read_impedance(SwReader *reader, const SwYaml *node, SwComplex *impedance, SwError *error) {
    if (!node)
        return SW_OK;
    double resistance = 0;
    double reactance = 0;
    bool parts = node->kind == SW_YAML_MAP;
    if (parts)
        SW_TRY(sw_check_keys(node, "an impedance", "resistance! reactance", error));
    SW_TRY(sw_read_quantity(reader, parts ? sw_yaml_find(node, "resistance") : node, SW_RESISTANCE, SW_POSITIVE,
                            &resistance, error));
    SW_TRY(sw_read_key(reader, node, "reactance", SW_RESISTANCE, SW_ANY_SIGN, &reactance, error));
    *impedance = resistance + I * reactance;
    return SW_OK;
}

SwStatus sw_add_port(SwReader *reader, const SwYaml *node, SwPort port, SwError *error) {
    SwModel *model = reader->model;
    double shift = 0;
    port.place = node->place;
    port.mode_count = 1;
    port.impedance = port.kind == SW_PORT_LUMPED && reader->impedance == 0 ? 50 : reader->impedance;
    SW_TRY(sw_read_integer(reader, sw_yaml_find(node, "modes"), 1, SW_MAX_PORTS, &port.mode_count, error));
    SW_TRY(sw_read_impedance(reader, sw_yaml_find(node, "impedance"), &port.impedance, error));
    SW_TRY(sw_read_key(reader, node, "shift", SW_LENGTH, SW_ANY_SIGN, &shift, error));
    port.shift += shift;
    if (sw_model_network_size(model) + port.mode_count > SW_MAX_PORTS)
        SW_FAIL_AT(node->place, "the ports carry more than the limit of %d modes in all", SW_MAX_PORTS);
    SW_RESERVE(reader->pool, model->ports, reader->port_room, model->port_count + 1);
    model->ports[model->port_count++] = port;
    return SW_OK;
}

static SwStatus read_window(SwReader *reader, const SwYaml *node, SwBox *window, int *normal, SwError *error) {
    SW_TRY(sw_read_box(reader, node, window, error));
    for (int a = 0; a < 3; a++)
        if (!sw_axis_node(node, a))
            SW_FAIL_AT(node->place, "%s: expected the key \"%c\", but it is missing", node->key, 'x' + a);
    if (sw_flat_count(window) != 1)
        SW_FAIL_AT(node->place, "%s: expected two ranges and one single number, which names the plane; found %d ranges",
                   node->key, 3 - sw_flat_count(window));
    *normal = sw_box_flat_axis(window);
    return SW_OK;
}

// `normal` is −1 if it is not known yet.
static SwStatus read_direction(const SwYaml *node, int normal, int *direction, int *sign, SwError *error) {
    int choice = 0;
    SW_TRY(sw_read_choice(node, "x y z +x +y +z -x -y -z", &choice, error));
    *direction = choice % 3;
    *sign = choice < 6 ? 1 : -1;
    if (*direction == normal)
        SW_FAIL_EXPECTED(node, "one of the two axes that lie in the window");
    return SW_OK;
}

static SwStatus read_port(SwReader *reader, const SwYaml *node, SwError *error) {
    int lumped = 0;
    SW_TRY(sw_check_keys(node, "a port", "type! x y z group modes impedance shift direction", error));
    SW_TRY(sw_read_choice(sw_yaml_find(node, "type"), "waveguide lumped", &lumped, error));
    SwPort port = {.kind = lumped ? SW_PORT_LUMPED : SW_PORT_WAVEGUIDE};
    SW_TRY(sw_read_string(reader, sw_yaml_find(node, "group"), &port.group, error));
    if (!port.group)
        SW_TRY(read_window(reader, node, &port.window, &port.normal, error));
    else if (!reader->model->mesh_path || sw_axis_node(node, 0) || sw_axis_node(node, 1) || sw_axis_node(node, 2))
        SW_FAIL_AT(node->place, "a port's \"group\" names faces of a \"mesh\" file, in place of x, y and z");

    const SwYaml *direction = sw_yaml_find(node, "direction");
    if (lumped && !direction)
        SW_FAIL_AT(node->place, "expected the key \"direction\" in a lumped port: the axis from terminal to terminal");
    if (lumped && (sw_yaml_find(node, "modes") || sw_yaml_find(node, "shift")))
        SW_FAIL_AT(node->place, "only a waveguide port has \"modes\" and \"shift\"");
    if (!lumped && direction)
        SW_FAIL_AT(node->place, "only a lumped port has a \"direction\"");
    if (lumped)
        SW_TRY(read_direction(direction, port.group ? -1 : port.normal, &port.direction, &port.sign, error));
    return sw_add_port(reader, node, port, error);
}

SwStatus sw_read_ports(SwReader *reader, const SwYaml *node, SwError *error) {
    SW_TRY(sw_check_collection(node, SW_YAML_LIST, SW_MAX_PORTS, error));
    for (int p = 0; p < sw_yaml_count(node); p++)
        SW_TRY(read_port(reader, &node->items[p], error));
    return SW_OK;
}

static SwStatus read_element(SwReader *reader, const SwYaml *node, SwElement *element, SwError *error) {
    SW_TRY(sw_check_keys(node, "an element", "x! y! z! direction! resistance inductance capacitance circuit", error));
    element->place = node->place;
    int sign;
    int parallel = -1;
    SW_TRY(read_window(reader, node, &element->window, &element->normal, error));
    SW_TRY(read_direction(sw_yaml_find(node, "direction"), element->normal, &element->direction, &sign, error));
    SW_TRY(sw_read_key(reader, node, "resistance", SW_RESISTANCE, SW_POSITIVE, &element->resistance, error));
    SW_TRY(sw_read_key(reader, node, "inductance", SW_INDUCTANCE, SW_POSITIVE, &element->inductance, error));
    SW_TRY(sw_read_key(reader, node, "capacitance", SW_CAPACITANCE, SW_POSITIVE, &element->capacitance, error));
    SW_TRY(sw_read_choice(sw_yaml_find(node, "circuit"), "series parallel", &parallel, error));
    int parts = (element->resistance > 0) + (element->inductance > 0) + (element->capacitance > 0);
    if (parts == 0)
        SW_FAIL_AT(node->place, "expected a resistance, an inductance or a capacitance in an element");
    if (parts > 1 && parallel < 0)
        SW_FAIL_AT(node->place, "an element of several parts needs \"circuit: series\" or \"circuit: parallel\"");
    element->parallel = parallel == 1;
    return SW_OK;
}

SwStatus sw_read_elements(SwReader *reader, const SwYaml *node, SwError *error) {
    SwModel *model = reader->model;
    SW_TRY(sw_check_collection(node, SW_YAML_LIST, SW_MAX_ELEMENTS, error));
    model->element_count = sw_yaml_count(node);
    SW_ALLOC(reader->pool, model->elements, model->element_count + 1);
    for (int e = 0; e < model->element_count; e++)
        SW_TRY(read_element(reader, &node->items[e], &model->elements[e], error));
    return SW_OK;
}
