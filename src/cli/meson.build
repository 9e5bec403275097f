cli_sources = files(
  'arguments.c',
  'files.c',
  'help.c',
  'main.c',
  'terminal.c',
  'values.c',
)
