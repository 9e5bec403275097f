// What the readers of Touchstone files and of tables share.
#ifndef SW_NETWORK_READING_H
#define SW_NETWORK_READING_H

#include "network/reader.h"

typedef struct {
    SwPool *pool, *scratch; // for the result, and for all else
    SwMonitor *monitor;
    char *rest;       // of the text
    SwPlace place;    // of the line taken last
    int mark_line[2]; // the first line with a decimal point, and with a decimal comma; 0 if none
    SwDataFile *file; // a reader fills it with the points in the file's order
    int *point_line;  // [point]
} SwReading;

static inline SwPlace sw_reading_place(const SwReading *reading, int line) {
    return (SwPlace){reading->place.file, line};
}

char *sw_next_line(SwReading *reading); // NULL at the end
char *sw_trim(char *text);
char *sw_next_word(char **text);      // ends the word with a zero and moves past it; NULL if there is none
double sw_hertz_in(const char *unit); // "GHz" in any case gives 1e9; 0 if it is no unit of frequency

// Reads all of `word` as a number, with a decimal point or comma, or as -inf, the level of zero.
bool sw_read_value(SwReading *reading, char *word, double *value);

SwStatus sw_read_touchstone(SwReading *reading, SwError *error);
SwStatus sw_read_table(SwReading *reading, const char *columns, SwError *error);

// Sorts the points, and merges those of one frequency.
SwStatus sw_order_points(SwReading *reading, SwError *error);

#endif
