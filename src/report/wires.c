#include "report/wires.h"

#include "base/matrix3.h"

#include <math.h>
#include <string.h>

static const double SMOOTH = 0.85; // the cosine of the sharpest turn within a stroke
static const double ANY_TURN = -2;

SwStatus sw_wires_create(SwPool *pool, int point_count, double (*point)[3], SwWires *wires, SwError *error) {
    *wires = (SwWires){.pool = pool, .point_count = point_count, .point = point};
    SW_ALLOC(pool, wires->first, point_count);
    SW_RESERVE(pool, wires->edge, wires->room, 256);
    return SW_OK;
}

// The place in the list of `from` that refers to this edge; it holds 0 if there is none.
static int *find(const SwWires *wires, int from, int to, int key) {
    int *link = &wires->first[from];
    while (*link && (wires->edge[*link].to != to || wires->edge[*link].key != key))
        link = &wires->edge[*link].next;
    return link;
}

static bool take(SwWires *wires, int from, int to, int key) {
    int *link = find(wires, from, to, key);
    const int taken = *link;
    if (!taken)
        return false;
    *link = wires->edge[taken].next;
    wires->edge[taken].next = wires->spare;
    wires->spare = taken;
    return true;
}

static SwStatus add(SwWires *wires, int from, int to, int key, SwError *error) {
    int added = wires->spare;
    if (added) {
        wires->spare = wires->edge[added].next;
    } else {
        SW_RESERVE(wires->pool, wires->edge, wires->room, wires->count + 2);
        added = ++wires->count;
    }
    wires->edge[added] = (SwEdge){to, key, wires->first[from]};
    wires->first[from] = added;
    return SW_OK;
}

SwStatus sw_wires_add_polygon(SwWires *wires, int count, const int *corner, int key, SwError *error) {
    for (int i = 0, before = count - 1; i < count; before = i++)
        if (!take(wires, corner[i], corner[before], key))
            SW_TRY(add(wires, corner[before], corner[i], key, error));
    return SW_OK;
}

SwStatus sw_wires_add_stroke(SwWires *wires, int a, int b, int key, SwError *error) {
    if (a == b || *find(wires, a, b, key))
        return SW_OK;
    SW_TRY(add(wires, a, b, key, error));
    return add(wires, b, a, key, error);
}

static void subtract(const double a[3], const double b[3], double difference[3]) {
    for (int i = 0; i < 3; i++)
        difference[i] = a[i] - b[i];
}

// The point that best continues the way from `before` to `at`, or −1 if every turn's cosine is below `least`.
static int straightest(const SwWires *wires, int before, int at, int key, double least) {
    double heading[3], step[3];
    subtract(wires->point[at], wires->point[before], heading);
    int best = -1;
    for (int e = wires->first[at]; e; e = wires->edge[e].next) {
        if (wires->edge[e].key != key)
            continue;
        subtract(wires->point[wires->edge[e].to], wires->point[at], step);
        const double lengths = sqrt(sw_dot3(heading, heading) * sw_dot3(step, step));
        const double cosine = lengths > 0 ? sw_dot3(heading, step) / lengths : 1;
        if (cosine > least) {
            least = cosine;
            best = wires->edge[e].to;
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

static SwStatus follow(SwWires *wires, int at, SwEdge edge, bool stroke, double tolerance, SwLines *lines,
                       SwError *error) {
    SW_RESERVE(wires->pool, lines->line, lines->room, lines->count + 1);
    lines->line[lines->count++] = (SwLine){edge.key, lines->point_count, 0};
    double heading[3] = {0};
    SW_TRY(extend(wires->pool, lines, wires->point[at], tolerance, heading, error));
    for (int next = edge.to; next >= 0;) {
        take(wires, at, next, edge.key);
        if (stroke)
            take(wires, next, at, edge.key);
        SW_TRY(extend(wires->pool, lines, wires->point[next], tolerance, heading, error));
        const int before = at;
        at = next;
        next = straightest(wires, before, at, edge.key, stroke ? SMOOTH : ANY_TURN);
    }
    return SW_OK;
}

static SwStatus follow_all(SwWires *wires, bool stroke, double tolerance, SwLines *lines, SwError *error) {
    for (int p = 0; p < wires->point_count; p++)
        while (wires->first[p])
            SW_TRY(follow(wires, p, wires->edge[wires->first[p]], stroke, tolerance, lines, error));
    return SW_OK;
}

SwStatus sw_wires_join_outlines(SwWires *wires, double tolerance, SwLines *loops, SwError *error) {
    *loops = (SwLines){0};
    return follow_all(wires, false, tolerance, loops, error);
}

// An edge with which a stroke begins at this point, or 0.
static int stroke_start(const SwWires *wires, int point) {
    int e = wires->first[point];
    while (e && straightest(wires, wires->edge[e].to, point, wires->edge[e].key, SMOOTH) >= 0)
        e = wires->edge[e].next;
    return e;
}

SwStatus sw_wires_join_strokes(SwWires *wires, double tolerance, SwLines *lines, SwError *error) {
    *lines = (SwLines){0};
    for (int p = 0; p < wires->point_count; p++)
        for (int e = stroke_start(wires, p); e; e = stroke_start(wires, p))
            SW_TRY(follow(wires, p, wires->edge[e], true, tolerance, lines, error));
    return follow_all(wires, true, tolerance, lines, error); // the rings are left
}
