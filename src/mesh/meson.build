sources += files(
  'connect.c',
  'gmsh.c',
  'msh.c',
  'msh_scanner.c',
  'quality.c',
)
