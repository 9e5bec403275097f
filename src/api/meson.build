sources += files(
  'call.c',
  'case.c',
  'node.c',
  'result.c',
)
