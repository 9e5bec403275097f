// A flat cut through the meshed part of a scene: a polygon for each cell that it meets.
#ifndef SW_REPORT_SECTION_H
#define SW_REPORT_SECTION_H

#include "report/view.h"

typedef struct {
    int cell;
    int first, count; // in `corner`; all polygons turn the same way
} SwPolygon;

typedef struct {
    int axis;
    double at;
    unsigned mirrors; // the bit of `axis` if the cut lies beyond that mirror, and is made in its image

    int point_count, polygon_count, corner_count;
    double (*point)[3];
    bool *on_sheet; // [point]
    SwPolygon *polygon;
    int *corner;
    SwLines outline;
} SwSection;

// The plane across the scene's plan axis that shows the most: through a dielectric, or else through the ports.
double sw_section_best_place(const SwScene *scene);

// Cuts at `at` along `axis`, within `window` unless that is NULL. A plane that meets no cell is moved until it does.
SwStatus sw_section_cut(SwPool *pool, const SwScene *scene, int axis, double at, const SwBox *window,
                        SwSection *section, SwError *error);

// Draws the media and the cells' edges.
SwStatus sw_section_draw_cells(const SwView *view, const SwSection *section, SwError *error);

#endif
