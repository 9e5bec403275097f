// From many small polygons to a few long lines, which keeps a picture small however fine the mesh is.
#ifndef SW_REPORT_WIRES_H
#define SW_REPORT_WIRES_H

#include "base/pool.h"

typedef struct {
    int to, key;
    int next; // among the edges that leave the same point; 0 ends the list
} SwEdge;

// Directed edges between numbered points.
typedef struct {
    SwPool *pool;
    int point_count;
    double (*point)[3];
    int *first;   // [point]: the first edge that leaves it
    SwEdge *edge; // edge 0 is not used
    int count, room, spare;
} SwWires;

typedef struct {
    int key, first, count; // its points are point[first] and those that follow
} SwLine;

typedef struct {
    int count, room, point_count, point_room;
    SwLine *line;
    double (*point)[3];
} SwLines;

SwStatus sw_wires_create(SwPool *pool, int point_count, double (*point)[3], SwWires *wires, SwError *error);

// Edges that polygons of one key share cancel, and their common outline is left. They must all turn the same way.
SwStatus sw_wires_add_polygon(SwWires *wires, int count, const int *corner, int key, SwError *error);

// Adds an edge in both directions, unless it is there.
SwStatus sw_wires_add_stroke(SwWires *wires, int a, int b, int key, SwError *error);

// Both use the edges up, and drop the points that lie within `tolerance` of a straight line.
SwStatus sw_wires_join_outlines(SwWires *wires, double tolerance, SwLines *loops, SwError *error);
SwStatus sw_wires_join_strokes(SwWires *wires, double tolerance, SwLines *lines, SwError *error);

#endif
