sources += files(
  'error.c',
  'matrix3.c',
  'monitor.c',
  'output.c',
  'pool.c',
  'text.c',
)
