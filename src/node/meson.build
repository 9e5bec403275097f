sources += files(
  'admittance.c',
  'cell.c',
  'deflection.c',
  'scattering.c',
)
