// Pictures of up to 256 colours, as data addresses for SVG and HTML.
#ifndef SW_REPORT_PNG_H
#define SW_REPORT_PNG_H

#include "base/pool.h"

#include <stdio.h>

typedef struct {
    int width, height;
    unsigned char *pixel; // [row][column], from the top left: a place in the palette
    int colour_count;
    unsigned char palette[256][3];
} SwRaster;

SwStatus sw_png_write_address(FILE *stream, const SwRaster *raster, SwError *error);

#endif
