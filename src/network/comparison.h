// How two sets of S-parameters differ, once they share frequencies, ports, references and planes.
#ifndef SW_NETWORK_COMPARISON_H
#define SW_NETWORK_COMPARISON_H

#include "network/figures.h"

// The sizes of a set of differences. With a count of 0 the rest is NAN.
typedef struct {
    long count;
    double largest, rms;
    double frequency; // of the largest
} SwSpread;

// Levels and phases are compared only where both entries are above this, as they mean little in a null.
#define SW_COMPARISON_FLOOR_DB (-40.0)

typedef struct {
    int to, from;       // from 0
    SwSpread error;     // |a − b|, or the difference of the magnitudes where a phase is unknown
    SwSpread magnitude; // ||a| − |b||
    SwSpread decibels, degrees;
} SwEntryDifference;

typedef struct {
    SwNetwork side[2]; // A and B as compared: the same frequencies and ports. Mind `known`; either may have `error`

    int entry_count; // those that both sides hold
    SwEntryDifference *entries;
    SwEntryDifference overall; // over all of those; `to` and `from` name the entry with the largest error
    SwSpread phase_difference; // degrees, between a coupler's outputs, if a side states that in place of phases

    double error_estimate; // the largest sum of the two sides' estimates; NAN if neither has one
    long outside_count;    // frequencies at which the difference exceeds that sum

    SwDevice device;
    SwFigures figures[2];

    int note_count;
    const char **notes; // what was done to bring the sides together, a sentence each without a full stop
} SwComparison;

#endif
