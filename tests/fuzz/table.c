// The reader of analysers' tables. Every fourth length of input has its columns named, as by --columns.
#include "base/text.h"
#include "fuzz.h"
#include "network/reader.h"

SwStatus fuzz_parse(SwPool *pool, const char *bytes, size_t size, SwError *error) {
    SwText text;
    SW_TRY(sw_decode_text(pool, bytes, size, "a.csv", &text, error));
    SwMonitor monitor = {0};
    SwDataFile file;
    return sw_data_read_text(pool, text.bytes, "a.csv", size % 4 ? NULL : "GHz,S21 dB,S21 deg", &monitor, &file, error);
}
