sources += files(
  'checks.c',
  'dense.c',
  'figures.c',
  'network.c',
  'reference.c',
  'touchstone.c',
)
