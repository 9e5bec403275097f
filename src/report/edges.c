#include "report/edges.h"

#include "base/matrix3.h"

#include <math.h>
#include <string.h>

static const double SMOOTH = 0.85; // the cosine of the sharpest turn within a stroke
static const double ANY_TURN = -2;

SwStatus sw_edges_create(SwPool *pool, int point_count, double (*point)[3], SwEdges *edges, SwError *error) {
    *edges = (SwEdges){.pool = pool, .point_count = point_count, .point = point};
    SW_ALLOC(pool, edges->first, point_count);
    SW_RESERVE(pool, edges->edge, edges->room, 256);
    return SW_OK;
}

// The place in the list of `from` that refers to this edge; it holds 0 if there is none.
static int *find(const SwEdges *edges, int from, int to, int key) {
    int *link = &edges->first[from];
    while (*link && (edges->edge[*link].to != to || edges->edge[*link].key != key))
        link = &edges->edge[*link].next;
    return link;
}

static bool take(SwEdges *edges, int from, int to, int key) {
    int *link = find(edges, from, to, key);
    const int taken = *link;
    if (!taken)
        return false;
    *link = edges->edge[taken].next;
    edges->edge[taken].next = edges->spare;
    edges->spare = taken;
    return true;
}

static SwStatus add(SwEdges *edges, int from, int to, int key, SwError *error) {
    int added = edges->spare;
    if (added) {
        edges->spare = edges->edge[added].next;
    } else {
        SW_RESERVE(edges->pool, edges->edge, edges->room, edges->count + 2);
        added = ++edges->count;
    }
    edges->edge[added] = (SwEdge){to, key, edges->first[from]};
    edges->first[from] = added;
    return SW_OK;
}

SwStatus sw_edges_add_polygon(SwEdges *edges, int count, const int *corner, int key, SwError *error) {
    for (int i = 0, before = count - 1; i < count; before = i++)
        if (!take(edges, corner[i], corner[before], key))
            SW_TRY(add(edges, corner[before], corner[i], key, error));
    return SW_OK;
}

SwStatus sw_edges_add_stroke(SwEdges *edges, int a, int b, int key, SwError *error) {
    if (a == b || *find(edges, a, b, key))
        return SW_OK;
    SW_TRY(add(edges, a, b, key, error));
    return add(edges, b, a, key, error);
}

static void subtract(const double a[3], const double b[3], double difference[3]) {
    for (int i = 0; i < 3; i++)
        difference[i] = a[i] - b[i];
}

// The point that best continues the way from `before` to `at`, or −1 if every turn's cosine is below `least`.
static int straightest(const SwEdges *edges, int before, int at, int key, double least) {
    double heading[3], step[3];
    subtract(edges->point[at], edges->point[before], heading);
    int best = -1;
    for (int e = edges->first[at]; e; e = edges->edge[e].next) {
        if (edges->edge[e].key != key)
            continue;
        subtract(edges->point[edges->edge[e].to], edges->point[at], step);
        const double lengths = sqrt(sw_dot3(heading, heading) * sw_dot3(step, step));
        const double cosine = lengths > 0 ? sw_dot3(heading, step) / lengths : 1;
        if (cosine > least) {
            least = cosine;
            best = edges->edge[e].to;
        }
    }
    return best;
}

// Whether `next` goes on along the ray that leaves `anchor` with `heading`.
static bool goes_straight(const double anchor[3], const double heading[3], const double last[3], const double next[3],
                          double tolerance) {
    double step[3], reach[3], aside[3];
    subtract(next, last, step);
    subtract(next, anchor, reach);
    sw_cross3(reach, heading, aside);
    return sw_dot3(step, heading) > 0 && sw_dot3(aside, aside) <= tolerance * tolerance * sw_dot3(heading, heading);
}

static SwStatus extend(SwPool *pool, SwLines *lines, const double next[3], double tolerance, double heading[3],
                       SwError *error) {
    SW_RESERVE(pool, lines->point, lines->point_room, lines->point_count + 1);
    SwLine *line = &lines->line[lines->count - 1];
    double(*end)[3] = lines->point + lines->point_count;
    if (line->count >= 2 && goes_straight(end[-2], heading, end[-1], next, tolerance)) {
        memcpy(end[-1], next, sizeof *end);
        return SW_OK;
    }
    if (line->count > 0)
        subtract(next, end[-1], heading);
    memcpy(*end, next, sizeof *end);
    line->count++;
    lines->point_count++;
    return SW_OK;
}

static SwStatus follow(SwEdges *edges, int at, SwEdge edge, bool stroke, double tolerance, SwLines *lines,
                       SwError *error) {
    SW_RESERVE(edges->pool, lines->line, lines->room, lines->count + 1);
    lines->line[lines->count++] = (SwLine){edge.key, lines->point_count, 0};
    double heading[3] = {0};
    SW_TRY(extend(edges->pool, lines, edges->point[at], tolerance, heading, error));
    for (int next = edge.to; next >= 0;) {
        take(edges, at, next, edge.key);
        if (stroke)
            take(edges, next, at, edge.key);
        SW_TRY(extend(edges->pool, lines, edges->point[next], tolerance, heading, error));
        const int before = at;
        at = next;
        next = straightest(edges, before, at, edge.key, stroke ? SMOOTH : ANY_TURN);
    }
    return SW_OK;
}

static SwStatus follow_all(SwEdges *edges, bool stroke, double tolerance, SwLines *lines, SwError *error) {
    for (int p = 0; p < edges->point_count; p++)
        while (edges->first[p])
            SW_TRY(follow(edges, p, edges->edge[edges->first[p]], stroke, tolerance, lines, error));
    return SW_OK;
}

SwStatus sw_edges_join_outlines(SwEdges *edges, double tolerance, SwLines *loops, SwError *error) {
    *loops = (SwLines){0};
    return follow_all(edges, false, tolerance, loops, error);
}

// An edge with which a stroke begins at this point, or 0.
static int stroke_start(const SwEdges *edges, int point) {
    int e = edges->first[point];
    while (e && straightest(edges, edges->edge[e].to, point, edges->edge[e].key, SMOOTH) >= 0)
        e = edges->edge[e].next;
    return e;
}

SwStatus sw_edges_join_strokes(SwEdges *edges, double tolerance, SwLines *lines, SwError *error) {
    *lines = (SwLines){0};
    for (int p = 0; p < edges->point_count; p++)
        for (int e = stroke_start(edges, p); e; e = stroke_start(edges, p))
            SW_TRY(follow(edges, p, edges->edge[e], true, tolerance, lines, error));
    return follow_all(edges, true, tolerance, lines, error); // the rings are left
}
