entries = run_command('find', '.', '-name', '*.c', '!', '-name', 'fuzz.c', check: true).stdout().split()

if get_option('fuzzers')
  foreach entry : entries
    executable(import('fs').stem(entry), entry, 'fuzz.c', link_args: '-fsanitize=fuzzer', dependencies: core)
  endforeach
else
  # Tells clang-tidy and editors how these files are compiled.
  static_library('fuzz', entries, 'fuzz.c', dependencies: core, build_by_default: false)
endif
