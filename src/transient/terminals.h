// The ports of one parity in the time domain: how they are driven, and how their waves are read.
#ifndef SW_TRANSIENT_TERMINALS_H
#define SW_TRANSIENT_TERMINALS_H

#include "port/parity.h"
#include "transient/engine.h"

typedef struct {
    SwTerminal terminal;
    int branch;
    int channel; // the first of its own in a sample
    double root; // √|Y| at the centre frequency
} SwTimeTerminal;

typedef struct {
    const SwProcess *process;
    double omega; // the centre frequency
    int count;    // the parity's driven terminals come first; the others that propagate in the band follow
    int channel_count;
    SwTimeTerminal *items;
} SwTerminals;

// Adds a branch for each to the process: a current sheet on a waveguide port, and a resistor on a lumped one.
SwStatus sw_terminals_create(SwPool *pool, const SwParity *parity, double omega, SwProcess *process,
                             SwTerminals *terminals, SwError *error);

// Adds each terminal's voltage and current to a sample of zeros. A mode's pattern changes with frequency, so they are
// taken with each of the patterns between which it is interpolated.
void sw_terminals_sample(const SwTerminals *terminals, const SwEngine *engine, double *sample);

// The incident and the outgoing wave at that instant, with the pattern and impedance of the centre frequency.
void sw_terminal_signals(const SwTerminals *terminals, int index, const double *sample, double waves[2]);

// The same at one frequency, exactly, from the transforms of the channels.
void sw_terminal_waves(const SwTerminals *terminals, int index, const SwComplex *spectrum, double omega,
                       SwComplex waves[2]);

#endif
