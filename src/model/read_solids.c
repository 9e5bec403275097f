#include "model/outline.h"
#include "model/reader.h"

SwStatus sw_add_solid(SwReader *reader, const SwSolid *solid, SwError *error) {
    SwModel *model = reader->model;
    reader->corner_total += solid->corner_count;
    if (model->solid_count == SW_MAX_SOLIDS)
        SW_FAIL_AT(solid->place, "the case has more than the limit of %d solids", SW_MAX_SOLIDS);
    if (reader->corner_total > SW_MAX_CORNERS)
        SW_FAIL_AT(solid->place, "the outlines have more than the limit of %d corners in all", SW_MAX_CORNERS);
    SW_RESERVE(reader->pool, model->solids, reader->solid_room, model->solid_count + 1);
    model->solids[model->solid_count++] = *solid;
    return SW_OK;
}

// One radius for all corners, or a list with one for each.
static SwStatus read_radii(SwReader *reader, const SwYaml *node, SwVertex *vertices, int count, SwError *error) {
    bool list = node && node->kind == SW_YAML_LIST;
    if (list && node->count != count)
        SW_FAIL_EXPECTED(node, "one radius, or a list of %d with one for each corner", count);
    for (int v = 0; v < count; v++) {
        vertices[v].radius = vertices[0].radius;
        if (list || v == 0)
            SW_TRY(sw_read_quantity(reader, list ? &node->items[v] : node, SW_LENGTH, SW_NOT_NEGATIVE,
                                    &vertices[v].radius, error));
    }
    return SW_OK;
}

SwStatus sw_read_outline(SwReader *reader, const SwYaml *points, const SwYaml *radius, SwSolid *solid, SwError *error) {
    SW_SCRATCH(scratch);
    SW_TRY(sw_check_collection(points, SW_YAML_LIST, SW_MAX_OUTLINE_POINTS, error));
    SwVertex *vertices;
    SW_ALLOC(&scratch, vertices, points->count + 1);
    for (int v = 0; v < points->count; v++)
        SW_TRY(sw_read_quantities(reader, &points->items[v], SW_LENGTH, 2, vertices[v].at, error));
    SW_TRY(read_radii(reader, radius, vertices, points->count, error));
    return sw_solid_from_polygon(reader->pool, vertices, points->count, solid, error);
}

static SwStatus read_box(SwReader *reader, const SwYaml *node, SwSolid *solid, SwError *error) {
    SW_TRY(sw_check_keys(node, "a box", "x! y! z! radius axis", error));
    SW_TRY(sw_read_box(reader, node, &solid->bounds, error));
    if (sw_flat_count(&solid->bounds) > 1)
        SW_FAIL_AT(node->place, "box: expected three ranges, or two for a sheet; a line or a point would vanish");
    int flat = sw_box_flat_axis(&solid->bounds);
    int axis = flat;
    SW_TRY(sw_read_choice(sw_yaml_find(node, "axis"), "x y z", &axis, error));
    const SwYaml *radius = sw_yaml_find(node, "radius");
    if (!radius)
        return SW_OK;
    if (axis < 0)
        SW_FAIL_AT(node->place, "box: a radius needs the key \"axis\", along which the rounded edges run");
    if (flat >= 0 && axis != flat)
        SW_FAIL_AT(node->place, "box: a sheet can be rounded only about its normal, %c", 'x' + flat);

    solid->axis = axis;
    const SwBox *box = &solid->bounds;
    int u = sw_outline_axis(axis, 0);
    int v = sw_outline_axis(axis, 1);
    SwVertex vertices[4] = {{{box->low[u], box->low[v]}, 0},
                            {{box->high[u], box->low[v]}, 0},
                            {{box->high[u], box->high[v]}, 0},
                            {{box->low[u], box->high[v]}, 0}};
    SW_TRY(read_radii(reader, radius, vertices, 4, error));
    return sw_solid_from_polygon(reader->pool, vertices, 4, solid, error);
}

static SwStatus read_cylinder(SwReader *reader, const SwYaml *node, SwSolid *solid, SwError *error) {
    SW_TRY(sw_check_keys(node, "a cylinder", "x! y! z! radius!", error));
    SW_TRY(sw_read_box(reader, node, &solid->bounds, error));
    int ranges = 0;
    for (int a = 0; a < 3; a++)
        if (sw_axis_node(node, a)->kind == SW_YAML_LIST) {
            solid->axis = a;
            ranges++;
        }
    if (ranges != 1)
        SW_FAIL_AT(node->place, "cylinder: expected one range, along the axis, and two numbers; found %d ranges",
                   ranges);
    double radius = 0;
    SW_TRY(sw_read_key(reader, node, "radius", SW_LENGTH, SW_POSITIVE, &radius, error));
    double centre[2] = {solid->bounds.low[sw_outline_axis(solid->axis, 0)],
                        solid->bounds.low[sw_outline_axis(solid->axis, 1)]};
    return sw_solid_from_circle(reader->pool, centre, radius, solid, error);
}

static SwStatus read_prism(SwReader *reader, const SwYaml *node, SwSolid *solid, SwError *error) {
    SW_TRY(sw_check_keys(node, "a prism", "points! x y z radius", error));
    int axes = 0;
    for (int a = 0; a < 3; a++)
        if (sw_axis_node(node, a)) {
            solid->axis = a;
            axes++;
        }
    if (axes != 1)
        SW_FAIL_AT(node->place, "prism: expected one of x, y and z, for the range along its axis; found %d", axes);
    SW_TRY(sw_read_box(reader, node, &solid->bounds, error));
    return sw_read_outline(reader, sw_yaml_find(node, "points"), sw_yaml_find(node, "radius"), solid, error);
}

static SwStatus read_step(SwReader *reader, const SwYaml *node, SwSolid *solid, SwError *error) {
    solid->shape = SW_SHAPE_STEP;
    for (int a = 0; a < 3; a++)
        solid->placement[a][a] = 1;
    return sw_read_path(reader, node, &solid->path, error);
}

static SwStatus read_list(SwReader *reader, const SwYaml *list, int material, SwError *error);

// `material` is that of the enclosing group, or −1.
static SwStatus read_solid(SwReader *reader, const SwYaml *node, int material, SwError *error) {
    static const struct {
        const char *key;
        SwStatus (*read)(SwReader *reader, const SwYaml *node, SwSolid *solid, SwError *error);
    } shapes[] = {{"box", read_box}, {"cylinder", read_cylinder}, {"prism", read_prism}, {"step", read_step}};
    SW_TRY(sw_check_keys(node, "a solid", "material box cylinder prism step solids move repeat mirror", error));
    SW_TRY(sw_read_material_name(reader, sw_yaml_find(node, "material"), &material, error));
    const SwYaml *group = sw_yaml_find(node, "solids");
    int found = group != NULL;
    int shape = 0;
    for (int s = 0; s < SW_COUNT(shapes); s++)
        if (sw_yaml_find(node, shapes[s].key)) {
            shape = s;
            found++;
        }
    if (found != 1)
        SW_FAIL_AT(node->place, "expected one of box, cylinder, prism, step and solids in a solid, found %d", found);

    int first = reader->model->solid_count;
    if (group) {
        SW_TRY(read_list(reader, group, material, error));
    } else {
        if (material < 0)
            SW_FAIL_AT(node->place, "expected the key \"material\" in a solid, but it is missing");
        SwSolid solid = {.place = node->place, .material = material};
        SW_TRY(shapes[shape].read(reader, sw_yaml_find(node, shapes[shape].key), &solid, error));
        SW_TRY(sw_add_solid(reader, &solid, error));
    }
    return sw_read_copies(reader, node, first, error);
}

static SwStatus read_list(SwReader *reader, const SwYaml *list, int material, SwError *error) {
    SW_TRY(sw_check_collection(list, SW_YAML_LIST, SW_MAX_SOLIDS, error));
    for (int s = 0; s < sw_yaml_count(list); s++)
        SW_TRY(read_solid(reader, &list->items[s], material, error));
    return SW_OK;
}

SwStatus sw_read_solids(SwReader *reader, const SwYaml *node, SwError *error) {
    return read_list(reader, node, -1, error);
}
