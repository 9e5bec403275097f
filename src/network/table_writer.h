// Writes S-parameters as a table with commas, which unlike Touchstone can have gaps.
#ifndef SW_NETWORK_TABLE_WRITER_H
#define SW_NETWORK_TABLE_WRITER_H

#include "network/reader.h"

// An entry that lacks a phase anywhere is written as a magnitude and an angle, even if `format` asks for parts.
SwStatus sw_table_write(const char *path, const SwDataFile *file, SwPairFormat format, SwError *error);

#endif
