project(
  'stubwave',
  'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_DEFAULT_SOURCE',
  '-D_XOPEN_SOURCE=700',
  '-DSW_VERSION="@0@"'.format(meson.project_version()),
  '-Wshadow',
  '-Wvla',
  '-Wmissing-prototypes',
  '-fno-math-errno',
  # Complex products inline, without the library call that sorts out infinities.
  cc.get_supported_arguments('-fcx-limited-range', '-ffp-contract=fast'),
  language: 'c',
)

maths = cc.find_library('m')

# Debian keeps the real and the complex PETSc side by side, and either may be the system's default.
petsc = dependency('PETSc', include_type: 'system', required: false)
if not petsc.found() or cc.get_define('PETSC_USE_COMPLEX', prefix: '#include <petscconf.h>', dependencies: petsc) == ''
  petsc = dependency(
    '/usr/lib/petscdir/petsc-complex/lib/pkgconfig/PETSc.pc',
    method: 'pkg-config',
    include_type: 'system',
    not_found_message: 'PETSc must be built with complex numbers; PKG_CONFIG_PATH can name its folder',
  )
endif

# OpenBLAS comes before whatever uses a BLAS, and so serves MUMPS and LAPACKE too, whichever BLAS is the default.
libraries = [
  maths,
  dependency('openmp'),
  dependency('yaml-0.1'),
  dependency('zlib'),
  dependency('openblas', include_type: 'system'),
  dependency('lapacke', include_type: 'system'),
  dependency('arpack', include_type: 'system'),
  petsc,
  dependency('ompi-c', include_type: 'system'),
]

subdir('src')

stubwave = executable('stubwave', cli_sources, dependencies: core, install: true)

executable('kernels', 'scripts/benchmarks/kernels.c', dependencies: core, build_by_default: false)

# The program is linked with the core itself, which starts sooner than loading this would.
exports = files('src/api/exports.map')
library = shared_library(
  'stubwave',
  link_whole: core_library,
  dependencies: libraries,
  link_args: '-Wl,--version-script=' + meson.project_source_root() / 'src/api/exports.map',
  link_depends: exports,
  version: meson.project_version(),
  install: true,
)
install_headers('include/stubwave.h')
import('pkgconfig').generate(
  name: 'stubwave',
  description: 'Microwave field solver',
  libraries: ['-L${libdir}', '-lstubwave'],
)
executable('example', 'docs/example.c', include_directories: includes, link_with: library, dependencies: maths)

data = get_option('datadir') / 'stubwave'
manual = get_option('datadir') / 'doc/stubwave'
install_man('docs/stubwave.1')
install_subdir('cases', install_dir: data)
install_data('docs/case.schema.json', install_dir: data)
install_subdir('docs', install_dir: manual, strip_directory: true, exclude_files: 'stubwave.1')
install_data('LICENSE', install_dir: manual)

subdir('tests')
subdir('tests/cli')
subdir('tests/fuzz')
