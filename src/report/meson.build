sources += files(
  'facts.c',
  'vtk.c',
)
