// The cells of a table's line, and what the name of a column means.
#ifndef SW_NETWORK_TABLE_COLUMNS_H
#define SW_NETWORK_TABLE_COLUMNS_H

#include <stdbool.h>

enum { SW_MAX_COLUMNS = 4096, SW_MAX_TABLE_PORTS = 64 };

typedef enum {
    SW_COLUMN_REAL,
    SW_COLUMN_IMAGINARY,
    SW_COLUMN_LINEAR,
    SW_COLUMN_DECIBELS,
    SW_COLUMN_MAGNITUDE, // linear or in dB: its values must tell
    SW_COLUMN_LOSS,      // in dB, of either sign
    SW_COLUMN_SWR,
    SW_COLUMN_DEGREES,
    SW_COLUMN_RADIANS,
    SW_COLUMN_PHASE, // without a unit
    SW_COLUMN_BARE,  // an entry, and no word of what is given of it
    SW_COLUMN_FREQUENCY,
    SW_COLUMN_PHASE_DIFFERENCE,
    SW_COLUMN_REFERENCE, // the resistance of port `to`
    SW_COLUMN_UNCERTAINTY,
    SW_COLUMN_OTHER
} SwColumnKind;

typedef struct {
    const char *name;
    SwColumnKind kind;
    int to, from; // from 0; −1 if the name has no entry
    int number;   // a number in the name that is not the entry's, such as a trace's; or 0
    double scale; // to hertz or degrees; 0 for a frequency without a unit
} SwColumn;

SwColumn sw_describe_column(const char *name);

// Cuts `line` into at most SW_MAX_COLUMNS cells, trimmed and without their quotes. The delimiter ' ' stands for any run
// of blanks. Returns their number, or −1 if there are more.
int sw_split_cells(char *line, char delimiter, char **cells);

#endif
