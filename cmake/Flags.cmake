# These hold for this project's folders only, and never for a project that includes it.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_definitions(_XOPEN_SOURCE=700)

# Bounds need infinities and NaN, whatever flags an outer project has set.
add_compile_options(-fno-fast-math)

# Without fused multiply-adds, a result is the same on every processor.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)

# `omp simd` marks the loops to vectorise. It needs no runtime.
add_compile_options(-fopenmp-simd)

# An outer project that has made no choice still gets a fast solver.
if(NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
  add_compile_options($<$<CONFIG:>:-O2>)
endif()

if(FMSS_STRICT)
  add_compile_options(-Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes
                      -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla
                      -Wdouble-promotion)
endif()

if(FMSS_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  # The frames in which GCC's ASan watches for use after return are not aligned for AVX-512.
  set_source_files_properties(ugf/shift_add.c PROPERTIES COMPILE_OPTIONS
                              $<$<C_COMPILER_ID:GNU>:--param=asan-use-after-return=0>)
endif()
