cli_sources = files(
  'arguments.c',
  'case.c',
  'files.c',
  'help.c',
  'main.c',
  'reports.c',
  'results.c',
  'terminal.c',
  'values.c',
)
