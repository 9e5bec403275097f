sources += files(
  'extrapolation.c',
  'field.c',
  'ladder.c',
  'level.c',
  'outcome.c',
  'study.c',
)
