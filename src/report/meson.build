sources += files(
  'convergence.c',
  'facts.c',
  'heat.c',
  'mode_picture.c',
  'modes.c',
  'page.c',
  'pictures.c',
  'plot.c',
  'png.c',
  'report.c',
  'resonances.c',
  'slice.c',
  'stage.c',
  'summary.c',
  'surface.c',
  'svg.c',
  'traces.c',
  'view.c',
  'vtk.c',
  'wires.c',
)

sources += custom_target(
  'page_files',
  input: ['embed.py', 'charts.js', 'page.css', 'page.js'],
  output: 'page_files.c',
  command: [import('python').find_installation(), '@INPUT0@', '@OUTPUT@', '@INPUT1@', '@INPUT2@', '@INPUT3@'],
)
