// Files are written beside their target and then renamed, so that a failure leaves an earlier result whole.
#ifndef SW_BASE_OUTPUT_H
#define SW_BASE_OUTPUT_H

#include "base/error.h"

#include <stdio.h>

// Writes the content. It need not check its writes: the stream's error flag is read afterwards.
typedef SwStatus (*SwWriter)(FILE *stream, const void *context, SwError *error);

SwStatus sw_write_file(const char *path, SwWriter writer, const void *context, SwError *error);

// Fails as bad input if `path` plainly cannot be written. Call it before long work.
SwStatus sw_check_writable(const char *path, SwError *error);

#endif
