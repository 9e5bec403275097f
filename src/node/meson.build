sources += files(
  'admittance.c',
  'cell.c',
  'deflection.c',
  'memory.c',
  'particles.c',
  'scattering.c',
)
