sources += files(
  'material.c',
  'model.c',
  'shape.c',
)
