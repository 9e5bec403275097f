sources += files(
  'call.c',
  'node.c',
)
