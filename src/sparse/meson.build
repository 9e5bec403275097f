sources += files(
  'bisection.c',
  'dissection.c',
  'factor.c',
  'fronts_complex.c',
  'fronts_real.c',
  'substitution.c',
)
