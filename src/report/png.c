#include "report/png.h"

#include "report/svg.h"

#include <string.h>
#include <zlib.h>

static void put_integer(unsigned char *at, unsigned long value) {
    for (int i = 0; i < 4; i++)
        at[i] = value >> (24 - 8 * i) & 255;
}

// Returns where the next chunk starts.
static unsigned char *put_chunk(unsigned char *at, const char type[4], const void *data, unsigned size) {
    put_integer(at, size);
    memcpy(at + 4, type, 4);
    memcpy(at + 8, data, size);
    put_integer(at + 8 + size, crc32(0, at + 4, 4 + size));
    return at + 12 + size;
}

// Each row is stored as its difference from the one above, which in a smooth picture is mostly runs of zero.
static void filter_rows(const SwRaster *raster, unsigned char *rows) {
    enum { FILTER_UP = 2 };
    const unsigned char *pixel = raster->pixel;
    const int width = raster->width;
    for (int y = 0; y < raster->height; y++, pixel += width) {
        *rows++ = FILTER_UP;
        for (int x = 0; x < width; x++)
            *rows++ = pixel[x] - (y ? pixel[x - width] : 0);
    }
}

SwStatus sw_png_write_address(FILE *stream, const SwRaster *raster, SwError *error) {
    SW_SCRATCH(scratch);
    const unsigned size = (raster->width + 1) * raster->height, room = 2 * size + 64;
    unsigned char *rows, *packed, *file;
    SW_ALLOC(&scratch, rows, size);
    SW_ALLOC(&scratch, packed, room);
    filter_rows(raster, rows);
    z_stream packer = {.next_in = rows, .avail_in = size, .next_out = packed, .avail_out = room};
    SW_REQUIRE_MEMORY(deflateInit2(&packer, Z_BEST_SPEED, Z_DEFLATED, 10, 6, Z_RLE) == Z_OK);
    const bool finished = deflate(&packer, Z_FINISH) == Z_STREAM_END;
    deflateEnd(&packer);
    if (!finished)
        SW_FAIL(SW_FAILED, "cannot compress a picture");

    static const unsigned char signature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    unsigned char header[13] = {[8] = 8, [9] = 3}; // eight bits a pixel, with a palette
    put_integer(header, raster->width);
    put_integer(header + 4, raster->height);
    SW_ALLOC(&scratch, file, packer.total_out + sizeof raster->palette + 128);
    memcpy(file, signature, sizeof signature);
    unsigned char *end = put_chunk(file + sizeof signature, "IHDR", header, sizeof header);
    end = put_chunk(end, "PLTE", raster->palette, 3 * raster->colour_count);
    end = put_chunk(end, "IDAT", packed, packer.total_out);
    end = put_chunk(end, "IEND", "", 0);
    fputs("data:image/png;base64,", stream);
    sw_write_base64(stream, file, end - file);
    return SW_OK;
}
