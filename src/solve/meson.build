sources += files(
  'basis.c',
  'direct.c',
  'expansion.c',
  'inverse.c',
  'rational.c',
  'reduced.c',
  'sweep.c',
)
