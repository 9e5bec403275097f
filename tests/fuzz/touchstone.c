// The Touchstone reader. The input's length chooses the ending of the name.
#include "base/text.h"
#include "fuzz.h"
#include "network/reader.h"

SwStatus fuzz_parse(SwPool *pool, const char *bytes, size_t size, SwError *error) {
    static const char *const names[] = {"a.s1p", "a.s2p", "a.s3p", "a.ts"};
    const char *name = names[size % 4];
    SwText text;
    SW_TRY(sw_decode_text(pool, bytes, size, name, &text, error));
    SwMonitor monitor = {0};
    SwDataFile file;
    return sw_data_read_text(pool, text.bytes, name, NULL, &monitor, &file, error);
}
