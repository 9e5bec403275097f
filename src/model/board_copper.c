// The traces and vias of a board.
#include "model/board.h"
#include "model/outline.h"

#include <math.h>

typedef struct {
    int count;
    double (*point)[2];
    double width, mitre, radius;
} Path;

// The unit vector along the segment that starts at point `p`. Returns the segment's length.
static double heading(const Path *path, int p, double along[2]) {
    double length = hypot(path->point[p + 1][0] - path->point[p][0], path->point[p + 1][1] - path->point[p][1]);
    for (int i = 0; i < 2; i++)
        along[i] = (path->point[p + 1][i] - path->point[p][i]) / length;
    return length;
}

static bool is_closed(const Path *path) {
    const double *first = path->point[0];
    const double *last = path->point[path->count - 1];
    return hypot(last[0] - first[0], last[1] - first[1]) <= 1e-9 * path->width;
}

static bool is_made_of_boxes(const Path *path) {
    for (int p = 0; p + 1 < path->count; p++) {
        double along[2];
        heading(path, p, along);
        if (fmin(fabs(along[0]), fabs(along[1])) > 1e-12)
            return false;
    }
    return path->count == 2 || (path->mitre == 0 && path->radius == 0);
}

// A segment runs on by half the width where another follows, which fills the corner.
static SwStatus add_boxes(SwReader *reader, const Path *path, SwSolid solid, SwError *error) {
    for (int p = 0; p + 1 < path->count; p++) {
        double along[2];
        double next[2];
        heading(path, p, along);
        bool followed = p + 2 < path->count || is_closed(path);
        heading(path, (p + 1) % (path->count - 1), next);
        double beyond = followed && fabs(along[0] * next[0] + along[1] * next[1]) < 0.5 ? path->width / 2 : 0;
        for (int i = 0; i < 2; i++) {
            double start = path->point[p][i];
            double end = path->point[p + 1][i] + beyond * along[i];
            double side = fabs(along[i]) < 0.5 ? path->width / 2 : 0;
            solid.bounds.low[i] = fmin(start, end) - side;
            solid.bounds.high[i] = fmax(start, end) + side;
        }
        SW_TRY(sw_add_solid(reader, &solid, error));
    }
    return SW_OK;
}

// Appends the one or two vertices that point `p` gives the edge on the left (side +1) or right (−1) of the path. The
// left edge is walked backwards. A mitre cuts its fraction off the diagonal from the outer corner to the inner one.
static void add_edge_vertices(const Path *path, int p, int side, SwVertex *vertices, int *count) {
    double in[2];
    double out[2];
    heading(path, SW_MAX(p - 1, 0), in);
    heading(path, SW_MIN(p, path->count - 2), out);
    double turn = atan2(in[0] * out[1] - in[1] * out[0], in[0] * out[0] + in[1] * out[1]);
    double reach = side * path->width / 2 / (1 + cos(turn));
    SwVertex corner = {{path->point[p][0] - reach * (in[1] + out[1]), path->point[p][1] + reach * (in[0] + out[0])}, 0};
    bool bend = fabs(turn) > 1e-9;
    bool outer = turn * side < 0;
    if (bend && path->radius > 0)
        corner.radius = path->radius + (outer ? 1 : -1) * path->width / 2;
    if (!bend || !outer || path->mitre == 0) {
        if (bend || p == 0 || p == path->count - 1)
            vertices[(*count)++] = corner;
        return;
    }
    // Scaled so that a gentle bend loses less, and a right angle just that fraction.
    double cut = 2 * path->mitre * path->width * tan(fabs(turn) / 2);
    SwVertex before = {{corner.at[0] - cut * in[0], corner.at[1] - cut * in[1]}, 0};
    SwVertex after = {{corner.at[0] + cut * out[0], corner.at[1] + cut * out[1]}, 0};
    vertices[(*count)++] = side < 0 ? before : after;
    vertices[(*count)++] = side < 0 ? after : before;
}

static SwStatus add_polygon(SwReader *reader, const Path *path, SwSolid solid, SwError *error) {
    SW_SCRATCH(scratch);
    if (is_closed(path))
        SW_FAIL_AT(solid.place, "a closed path with mitres, arcs or slanting segments must be drawn as two paths");
    SwVertex *vertices;
    int count = 0;
    SW_ALLOC(&scratch, vertices, 4 * path->count);
    for (int p = 0; p < path->count; p++)
        add_edge_vertices(path, p, -1, vertices, &count);
    for (int p = path->count - 1; p >= 0; p--)
        add_edge_vertices(path, p, 1, vertices, &count);
    SW_TRY(sw_solid_from_polygon(reader->pool, vertices, count, &solid, error));
    return sw_add_solid(reader, &solid, error);
}

static SwStatus read_centre_line(SwReader *reader, SwPool *pool, const SwYaml *node, Path *path, SwError *error) {
    SW_TRY(sw_check_collection(node, SW_YAML_LIST, SW_MAX_OUTLINE_POINTS, error));
    if (node->count < 2)
        SW_FAIL_EXPECTED(node, "at least two points");
    path->count = node->count;
    SW_ALLOC(pool, path->point, path->count);
    double before[2] = {0};
    for (int p = 0; p < path->count; p++) {
        SW_TRY(sw_read_quantities(reader, &node->items[p], SW_LENGTH, 2, path->point[p], error));
        double along[2] = {0};
        if (p > 0 && !(heading(path, p - 1, along) > 1e-9 * path->width))
            SW_FAIL_AT(node->items[p].place, "path: point %d is the same as the one before it", p + 1);
        if (along[0] * before[0] + along[1] * before[1] < -0.99)
            SW_FAIL_AT(node->items[p].place, "path: it folds back on itself at point %d", p);
        before[0] = along[0];
        before[1] = along[1];
    }
    return SW_OK;
}

static SwStatus read_path(SwReader *reader, const SwYaml *node, SwSolid solid, SwError *error) {
    SW_SCRATCH(scratch);
    Path path = {0};
    SW_TRY(sw_check_keys(node, "a path", "path! width! mitre radius level move repeat mirror", error));
    SW_TRY(sw_read_key(reader, node, "width", SW_LENGTH, SW_POSITIVE, &path.width, error));
    SW_TRY(sw_read_key(reader, node, "mitre", SW_NUMBER, SW_NOT_NEGATIVE, &path.mitre, error));
    SW_TRY(sw_read_key(reader, node, "radius", SW_LENGTH, SW_NOT_NEGATIVE, &path.radius, error));
    if (path.mitre >= 1)
        SW_FAIL_EXPECTED(sw_yaml_find(node, "mitre"), "a fraction below 1, such as 0.5 or 50 %%");
    if (path.radius > 0 && (path.mitre > 0 || path.radius < path.width / 2))
        SW_FAIL_EXPECTED(sw_yaml_find(node, "radius"), "at least half the width, on a path without a mitre");
    SW_TRY(read_centre_line(reader, &scratch, sw_yaml_find(node, "path"), &path, error));
    return (is_made_of_boxes(&path) ? add_boxes : add_polygon)(reader, &path, solid, error);
}

static SwStatus read_patch(SwReader *reader, const SwYaml *node, SwSolid solid, SwError *error) {
    const SwYaml *polygon = sw_yaml_find(node, "polygon");
    if (polygon) {
        SW_TRY(sw_check_keys(node, "a polygon", "polygon! radius level move repeat mirror", error));
        SW_TRY(sw_read_outline(reader, polygon, sw_yaml_find(node, "radius"), &solid, error));
    } else {
        SW_TRY(sw_check_keys(node, "a trace without a path or a polygon", "x! y! level move repeat mirror", error));
        SW_TRY(sw_read_box(reader, node, &solid.bounds, error));
        if (sw_box_flat_axis(&solid.bounds) == 0 || sw_box_flat_axis(&solid.bounds) == 1)
            SW_FAIL_AT(node->place, "expected ranges of both x and y in a rectangular trace");
    }
    return sw_add_solid(reader, &solid, error);
}

static SwStatus read_trace(SwReader *reader, const SwBoard *board, const SwYaml *node, SwError *error) {
    SW_TRY(sw_check_keys(node, "a trace", "path polygon x y width mitre radius level move repeat mirror", error));
    int level = board->layer_count;
    SW_TRY(sw_read_integer(reader, sw_yaml_find(node, "level"), 0, board->layer_count, &level, error));
    if ((level == 0 && board->grounded) || (level == board->layer_count && board->covered))
        SW_FAIL_AT(node->place, "level %d is a ground plane; expected a trace on another \"level\"", level);
    SwSolid solid = {.place = node->place, .material = board->metal, .shape = SW_SHAPE_BOX, .axis = 2};
    solid.bounds.low[2] = board->level[level];
    solid.bounds.high[2] = board->level[level] + board->metal_thickness;
    int first = reader->model->solid_count;
    SW_TRY((sw_yaml_find(node, "path") ? read_path : read_patch)(reader, node, solid, error));
    return sw_read_copies(reader, node, first, error);
}

SwStatus sw_read_traces(SwReader *reader, const SwBoard *board, const SwYaml *node, SwError *error) {
    SW_TRY(sw_check_collection(node, SW_YAML_LIST, SW_MAX_SOLIDS, error));
    for (int t = 0; t < sw_yaml_count(node); t++)
        SW_TRY(read_trace(reader, board, &node->items[t], error));
    return SW_OK;
}

static SwStatus read_via(SwReader *reader, const SwBoard *board, const SwYaml *node, SwError *error) {
    SW_TRY(sw_check_keys(node, "a via", "at! radius! from to move repeat mirror", error));
    double centre[2] = {0};
    double radius = 0;
    int from = 0;
    int to = board->layer_count;
    SW_TRY(sw_read_quantities(reader, sw_yaml_find(node, "at"), SW_LENGTH, 2, centre, error));
    SW_TRY(sw_read_key(reader, node, "radius", SW_LENGTH, SW_POSITIVE, &radius, error));
    SW_TRY(sw_read_integer(reader, sw_yaml_find(node, "from"), 0, board->layer_count - 1, &from, error));
    SW_TRY(sw_read_integer(reader, sw_yaml_find(node, "to"), from + 1, board->layer_count, &to, error));
    SwSolid solid = {.place = node->place, .material = board->metal, .axis = 2};
    solid.bounds.low[2] = board->level[from];
    solid.bounds.high[2] = board->level[to];
    int first = reader->model->solid_count;
    SW_TRY(sw_solid_from_circle(reader->pool, centre, radius, &solid, error));
    SW_TRY(sw_add_solid(reader, &solid, error));
    return sw_read_copies(reader, node, first, error);
}

SwStatus sw_read_vias(SwReader *reader, const SwBoard *board, const SwYaml *node, SwError *error) {
    SW_TRY(sw_check_collection(node, SW_YAML_LIST, SW_MAX_SOLIDS, error));
    for (int v = 0; v < sw_yaml_count(node); v++)
        SW_TRY(read_via(reader, board, &node->items[v], error));
    return SW_OK;
}

const SwCorner *sw_copper_outline(const SwSolid *solid, SwCorner room[4], int *count) {
    const SwBox *box = &solid->bounds;
    for (int c = 0; c < 4; c++)
        room[c] = (SwCorner){.at = {c == 1 || c == 2 ? box->high[0] : box->low[0], c < 2 ? box->low[1] : box->high[1]}};
    *count = solid->shape == SW_SHAPE_BOX ? 4 : solid->corner_count;
    return solid->shape == SW_SHAPE_BOX ? room : solid->corners;
}
