// Ports at the ends of a board's traces.
#include "model/board.h"

#include <math.h>

static bool is_copper(const SwModel *model, const SwBoard *board, const double point[3]) {
    for (int s = board->first_copper; s < board->copper_end; s++)
        if (sw_solid_contains(&model->solids[s], point, 0))
            return true;
    return false;
}

// Whether the solid has a straight edge along x or y with the point in its midst.
static bool find_edge(const SwSolid *solid, const double at[2], SwTraceEnd *end) {
    SwCorner room[4];
    int count;
    const SwCorner *corners = sw_copper_outline(solid, room, &count);
    for (int c = 0; c < count; c++)
        for (int normal = 0; normal < 2 && !corners[c].turn; normal++) {
            int across = 1 - normal;
            const double *from = corners[c].at;
            const double *to = corners[(c + 1) % count].at;
            double slack = 1e-7 * fabs(to[across] - from[across]);
            SwBox face = solid->bounds;
            face.low[normal] = face.high[normal] = from[normal];
            face.low[across] = fmin(from[across], to[across]);
            face.high[across] = fmax(from[across], to[across]);
            if (fabs(from[normal] - at[normal]) < slack && fabs(to[normal] - at[normal]) < slack &&
                at[across] > face.low[across] + slack && at[across] < face.high[across] - slack) {
                // The outline runs anticlockwise, so the outside is on its right.
                *end = (SwTraceEnd){end->node, face, normal, (to[across] > from[across]) == (normal == 0)};
                return true;
            }
        }
    return false;
}

SwStatus sw_find_trace_end(SwReader *reader, const SwBoard *board, const SwYaml *node, SwTraceEnd *end,
                           SwError *error) {
    const SwModel *model = reader->model;
    double at[2] = {0};
    int level = -1;
    SW_TRY(sw_check_keys(node, "a board's port", "at! level width height modes impedance shift", error));
    SW_TRY(sw_read_quantities(reader, sw_yaml_find(node, "at"), SW_LENGTH, 2, at, error));
    SW_TRY(sw_read_integer(reader, sw_yaml_find(node, "level"), 0, board->layer_count, &level, error));
    *end = (SwTraceEnd){0};
    for (int s = board->first_copper; s < board->copper_end; s++) {
        const SwSolid *solid = &model->solids[s];
        double z = solid->bounds.low[2];
        SwTraceEnd found = {.node = node};
        if ((level >= 0 && z != board->level[level]) || (end->node && z == end->face.low[2]) ||
            !find_edge(solid, at, &found))
            continue;
        int across = 1 - found.normal;
        double outside[3] = {at[0], at[1], z};
        outside[found.normal] += (found.side ? 1e-5 : -1e-5) * (found.face.high[across] - found.face.low[across]);
        if (is_copper(model, board, outside))
            break;
        if (end->node)
            SW_FAIL_AT(node->place, "traces end here on more than one level; expected the key \"level\" in the port");
        *end = found;
    }
    if (!end->node)
        SW_FAIL_AT(node->place,
                   "expected a port at the free end of a trace that runs along x or y, but none ends at "
                   "[%.9g, %.9g]",
                   at[0] / model->unit, at[1] / model->unit);
    return SW_OK;
}

static bool overlap(const SwBox *a, const SwBox *b, double tolerance) {
    for (int i = 0; i < 2; i++)
        if (fmin(a->high[i], b->high[i]) - fmax(a->low[i], b->low[i]) <= tolerance)
            return false;
    return a->low[2] <= b->high[2] && b->low[2] <= a->high[2];
}

// A slanting or curved edge counts with the rectangle around it.
static bool obstructs(const SwSolid *solid, const SwBox *lead, double tolerance) {
    if (!overlap(&solid->bounds, lead, tolerance))
        return false;
    for (int c = 0; c < solid->corner_count; c++) {
        const double *from = solid->corners[c].at;
        const double *to = solid->corners[(c + 1) % solid->corner_count].at;
        SwBox edge = solid->bounds;
        for (int i = 0; i < 2; i++) {
            edge.low[i] = fmin(from[i], to[i]) - tolerance / 3;
            edge.high[i] = fmax(from[i], to[i]) + tolerance / 3;
        }
        if (overlap(&edge, lead, tolerance / 2))
            return true;
    }
    return solid->shape == SW_SHAPE_BOX;
}

// Continues the trace to the edge of the board, and moves the port's reference plane back to where the trace ended.
static SwStatus add_lead(SwReader *reader, const SwBoard *board, const SwTraceEnd *end, SwPort *port, SwError *error) {
    const SwModel *model = reader->model;
    double tolerance = sw_model_tolerance(model);
    double edge = port->window.low[end->normal];
    double length = (end->side ? 1 : -1) * (edge - end->face.low[end->normal]);
    if (length < -tolerance)
        SW_FAIL_AT(end->node->place, "the port lies beyond the edge of the board");
    if (length <= 4 * tolerance)
        return SW_OK;
    SwSolid lead = {end->node->place, board->metal, SW_SHAPE_BOX, .bounds = end->face};
    (end->side ? lead.bounds.high : lead.bounds.low)[end->normal] = edge;
    for (int s = board->first_copper; s < model->solid_count; s++)
        if (obstructs(&model->solids[s], &lead.bounds, tolerance))
            SW_FAIL_AT(end->node->place, "the metal on line %d stands between this port and the edge of the board",
                       model->solids[s].place.line);
    port->shift = length;
    return sw_add_solid(reader, &lead, error);
}

// How far the window may reach from the trace on one side: half way to the next port's trace.
static double free_reach(const SwTraceEnd *ends, int count, const SwTraceEnd *end, int side) {
    int across = 1 - end->normal;
    double reach = INFINITY;
    for (const SwTraceEnd *other = ends; other < ends + count; other++) {
        double gap =
            side ? other->face.low[across] - end->face.high[across] : end->face.low[across] - other->face.high[across];
        if (other->normal == end->normal && other->side == end->side && gap > 0)
            reach = fmin(reach, gap / 2);
    }
    return reach;
}

static SwStatus size_window(SwReader *reader, const SwBoard *board, const SwTraceEnd *ends, int count,
                            const SwTraceEnd *end, SwBox *window, SwError *error) {
    const SwBox *domain = &reader->model->domain;
    int across = 1 - end->normal;
    double trace = end->face.high[across] - end->face.low[across];
    double width = 0;
    double top = board->level[board->layer_count] + board->cover;
    SW_TRY(sw_read_key(reader, end->node, "width", SW_LENGTH, SW_POSITIVE, &width, error));
    SW_TRY(sw_read_key(reader, end->node, "height", SW_LENGTH, SW_POSITIVE, &top, error));
    if ((width > 0 && width <= trace) || top <= end->face.high[2])
        SW_FAIL_AT(end->node->place, "expected a port's window wider than its trace, and with its top above the trace");
    double reach[2];
    for (int side = 0; side < 2; side++) {
        // A wall that is only a little further off is taken in, which spares the mesh a sliver.
        double wall =
            side ? domain->high[across] - end->face.high[across] : end->face.low[across] - domain->low[across];
        double wanted = wall < 1.25 * board->margin ? 1.25 * board->margin : board->margin;
        reach[side] = width > 0 ? (width - trace) / 2 : fmin(wanted, free_reach(ends, count, end, side));
        if (width == 0 && reach[side] < board->margin / 3)
            SW_FAIL_AT(end->node->place,
                       "this port's trace is so near the next port's that the two are coupled; lead "
                       "them %.3g %s apart, or give one port a \"width\" over both and \"modes: 2\"",
                       2 * board->margin / reader->model->unit, reader->model->unit_name);
    }
    *window = *domain;
    window->low[end->normal] = window->high[end->normal] = (end->side ? domain->high : domain->low)[end->normal];
    window->high[2] = fmin(top, domain->high[2]);
    window->low[across] = fmax(domain->low[across], end->face.low[across] - reach[0]);
    window->high[across] = fmin(domain->high[across], end->face.high[across] + reach[1]);
    if (end->face.low[across] <= domain->low[across] || end->face.high[across] >= domain->high[across])
        SW_FAIL_AT(end->node->place, "the port's trace touches the side of the board, or lies beyond it");
    return SW_OK;
}

SwStatus sw_add_board_ports(SwReader *reader, const SwBoard *board, const SwTraceEnd *ends, int count, SwError *error) {
    for (const SwTraceEnd *end = ends; end < ends + count; end++) {
        SwPort port = {.kind = SW_PORT_WAVEGUIDE, .normal = end->normal};
        SW_TRY(size_window(reader, board, ends, count, end, &port.window, error));
        SW_TRY(add_lead(reader, board, end, &port, error));
        SW_TRY(sw_add_port(reader, end->node, port, error));
    }
    return SW_OK;
}
