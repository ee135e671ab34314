# The fuzzers, which need clang and are built only by name: see scripts/fuzz.
foreach(target model expression table)
  add_executable(fuzz_${target} EXCLUDE_FROM_ALL driver/entry.c)
  target_compile_definitions(fuzz_${target} PRIVATE FUZZ_TARGET=fuzz_${target})
  target_link_libraries(fuzz_${target} PRIVATE fuzz_helpers)
  target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer -Wl,--wrap=path_beside)
endforeach()
