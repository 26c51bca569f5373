file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(owns_solver STATIC ${sources})
set_target_properties(owns_solver PROPERTIES OUTPUT_NAME owns)
target_include_directories(owns_solver PUBLIC include PRIVATE .)
target_link_libraries(owns_solver PUBLIC Owns::LAPACK Owns::UMFPACK m)
# Complex products need no recovery of infinities: a march that overflows fails anyway.
target_compile_options(owns_solver PRIVATE -fno-math-errno
                       $<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)

# Only the kernels get an instruction set: the choice among them is made at run time.
set(portable -ffp-contract=fast)
set(vector -ffp-contract=fast -mfma)
if(OWNS_SANITIZE)
  # Instrumented and optimised, a kernel takes a minute to compile. All share one source, and the
  # portable one is checked for them.
  list(APPEND portable -Og)
  list(APPEND vector -fno-sanitize=all)
endif()
set_source_files_properties(linear/lanes/portable.c linear/lanes/portable_single.c
                            PROPERTIES COMPILE_OPTIONS "${portable}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  set_source_files_properties(linear/lanes/avx2.c linear/lanes/avx2_single.c
                              PROPERTIES COMPILE_OPTIONS "${vector};-mavx2")
  set_source_files_properties(linear/lanes/avx512.c linear/lanes/avx512_single.c
                              PROPERTIES COMPILE_OPTIONS "${vector};-mavx512f")
endif()
