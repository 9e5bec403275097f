sources += files(
  'admittance.c',
  'cell.c',
)
