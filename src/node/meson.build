sources += files(
  'admittance.c',
  'cell.c',
  'deflection.c',
  'memory.c',
  'scattering.c',
)
