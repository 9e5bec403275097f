entries = run_command('find', '.', '-name', '*.c', '!', '-name', 'fuzz.c', check: true).stdout().split()

if get_option('fuzzers')
  readers = static_library('readers', reader_sources, include_directories: includes, dependencies: libraries)
  foreach entry : entries
    executable(
      import('fs').stem(entry),
      entry,
      'fuzz.c',
      include_directories: includes,
      link_args: '-fsanitize=fuzzer',
      link_with: readers,
      dependencies: libraries,
    )
  endforeach
else
  # Tells clang-tidy and editors how these files are compiled.
  static_library('fuzz', entries, 'fuzz.c', dependencies: core, build_by_default: false)
endif
