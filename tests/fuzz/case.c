// Case files: decoding, YAML, expressions, outlines and boards.
#include "fuzz.h"

#include "model/model.h"

SwStatus fuzz_parse(SwPool *pool, const char *bytes, size_t size, SwError *error) {
    SwModel model;
    return sw_model_read_file(pool, fuzz_file(pool, "case.yaml", bytes, size), (SwSettings){0}, &model, error);
}
