sources += files(
  'kinds.c',
  'operator.c',
  'response.c',
  'system.c',
)
