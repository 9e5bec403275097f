sources += files(
  'extrapolation.c',
  'field.c',
  'ladder.c',
  'level.c',
  'modes.c',
  'outcome.c',
  'resonances.c',
  'study.c',
)
