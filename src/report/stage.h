// A mesh made ready for drawing.
#ifndef SW_REPORT_STAGE_H
#define SW_REPORT_STAGE_H

#include "mesh/mesh.h"

typedef struct {
    const SwModel *model;
    const SwMesh *mesh;
    double (*point)[3]; // the mesh's vertices, with a uniform axis at its true height
    SwBox bounds;       // of the whole model
    double tolerance;   // a length too small to see
    SwBox *window;      // [model port]
    int plan_axis;      // seen along this axis, the model shows the most
} SwStage;

SwStatus sw_stage_create(SwPool *pool, const SwModel *model, const SwMesh *mesh, SwStage *stage, SwError *error);

bool sw_stage_is_empty_space(const SwStage *stage, int material);
const char *sw_medium_colour(int material);

double sw_invisible_length(const SwBox *shown);

// The axis along which a box is thinnest.
int sw_box_thinnest_axis(const SwBox *box);

#endif
