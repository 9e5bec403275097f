cli_sources = files(
  'arguments.c',
  'case.c',
  'connect.c',
  'convert.c',
  'data.c',
  'files.c',
  'help.c',
  'main.c',
  'reports.c',
  'results.c',
  'terminal.c',
  'values.c',
)
