sources = []

# A folder includes only from those before it.
subdir('base')
subdir('network')
subdir('model')
subdir('node')
subdir('mesh')
reader_sources = sources # all that the fuzzers need
subdir('sparse')
subdir('system')
subdir('port')
subdir('solve')
subdir('petsc')
subdir('study')
subdir('transient')
subdir('report')
subdir('api')
subdir('cli')

includes = include_directories('.', '../include')
core_library = static_library(
  'core',
  sources,
  include_directories: includes,
  dependencies: libraries,
  gnu_symbol_visibility: 'hidden',
)
core = declare_dependency(link_with: core_library, include_directories: includes, dependencies: libraries)
