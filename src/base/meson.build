sources += files(
  'error.c',
  'json.c',
  'markup.c',
  'format.c',
  'machine.c',
  'matrix3.c',
  'monitor.c',
  'output.c',
  'pool.c',
  'vector.c',
  'text.c',
)
