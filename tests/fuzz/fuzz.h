// The frame of the fuzzers. Each other C file here is an entry, NAME.c, that defines fuzz_parse. Its first inputs are
// in seeds/NAME/, and words that help the fuzzer in NAME.dict, if that exists. scripts/fuzz builds and runs them.
#ifndef SW_TESTS_FUZZ_H
#define SW_TESTS_FUZZ_H

#include "base/pool.h"

// Parses `size` bytes, after which stands a zero byte. Anything but success, or bad input with a message of one line,
// counts as a fault.
SwStatus fuzz_parse(SwPool *pool, const char *bytes, size_t size, SwError *error);

// Writes the bytes to a temporary file of this name, for a parser that takes a path. Returns the path.
const char *fuzz_file(SwPool *pool, const char *name, const char *bytes, size_t size);

#endif
