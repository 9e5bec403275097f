sources += files(
  'checks.c',
  'dense.c',
  'network.c',
  'reference.c',
  'touchstone.c',
)
