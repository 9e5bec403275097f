// The charged particle current of section 7: a cold relativistic fluid on a fixed neutralising background, coupled to
// the field by deflection. It starts in the cells of one material and may move into vacuum. Walls, ports and other
// media collect what reaches them.
#ifndef SW_TRANSIENT_FLUID_H
#define SW_TRANSIENT_FLUID_H

#include "transient/engine.h"

typedef struct SwFluid SwFluid;

// The particles of one of the model's materials. The mesh must have no uniform axis and no mirrors.
SwStatus sw_fluid_create(SwPool *pool, const SwSystem *system, int material, SwFluid **fluid, SwError *error);

// Accelerates the particles, and puts their current into Ampère's law.
SwDeflection sw_fluid_deflection(SwFluid *fluid);

// Carries charge and momentum through the cells' faces. Call it after each step of the engine.
void sw_fluid_transport(SwFluid *fluid);

typedef struct {
    double density, velocity[3]; // particles in a cubic metre, and m/s
} SwFluidState;

SwFluidState sw_fluid_state(const SwFluid *fluid, int cell); // all zero where the fluid cannot go

typedef struct {
    double initial, present, collected; // charge, in coulombs
    double top_speed;                   // so far, in any cell
} SwFluidTotals;

SwFluidTotals sw_fluid_totals(const SwFluid *fluid);

#endif
