// A printed board while it is being expanded to solids and ports. It lies in the xy plane, from z = 0 upwards.
#ifndef SW_MODEL_BOARD_H
#define SW_MODEL_BOARD_H

#include "model/reader.h"

typedef struct {
    int layer_count;
    double level[SW_MAX_LAYERS + 1]; // z under the first layer, and on top of each
    int metal;
    double metal_thickness;
    bool grounded, covered; // by a plane of metal at the lowest level, and at the highest

    int first_copper, copper_end; // the traces and vias among the model's solids
    double margin, cover;         // the room beside and above the copper that leaves a line as it is in the open
} SwBoard;

// Where a trace ends at a port.
typedef struct {
    const SwYaml *node;
    SwBox face; // the end of the trace
    int normal;
    int side; // of the board that it faces: 0 low, 1 high
} SwTraceEnd;

// Traces and vias (board_copper.c).
SwStatus sw_read_traces(SwReader *reader, const SwBoard *board, const SwYaml *node, SwError *error);
SwStatus sw_read_vias(SwReader *reader, const SwBoard *board, const SwYaml *node, SwError *error);

// The outline of a trace or a via; for a box it is made in `room`.
const SwCorner *sw_copper_outline(const SwSolid *solid, SwCorner room[4], int *count);

// Ports (board_ports.c). The second needs the domain: it leads each trace to the edge, and adds a port there.
SwStatus sw_find_trace_end(SwReader *reader, const SwBoard *board, const SwYaml *node, SwTraceEnd *end, SwError *error);
SwStatus sw_add_board_ports(SwReader *reader, const SwBoard *board, const SwTraceEnd *ends, int count, SwError *error);

#endif
