file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(owns_solver STATIC ${sources})
set_target_properties(owns_solver PROPERTIES OUTPUT_NAME owns)
target_include_directories(owns_solver PUBLIC include PRIVATE .)
target_link_libraries(owns_solver PUBLIC Owns::LAPACK Owns::UMFPACK Threads::Threads m)
# Complex products need no recovery of infinities: a march that overflows fails anyway.
target_compile_options(owns_solver PRIVATE -fno-math-errno
                       $<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)

# Only the lane kernels and the wide sources of core/simd.h get an instruction set: the choice among
# them is made at run time.
set(wide core/vector.c equations/operator.c flow/jet.c flow/mixing.c flow/plate.c flow/shear.c
         flow/upload.c flow/upload/sample.c linear/apply.c linear/fill.c linear/lanes/convert.c
         linear/lanes/lone.c)
set(portable -ffp-contract=fast -fno-signed-zeros)
set(avx2 ${portable} -mfma -mavx2)
set(avx512 ${portable} -mfma -mavx512f)
if(OWNS_SANITIZE)
  # Instrumented and optimised, a lane kernel takes a minute to compile. All share one source, and
  # the portable one is checked for them.
  set(portable_lanes -Og)
  set(vector_lanes -fno-sanitize=all)
endif()
set_property(SOURCE ${wide} PROPERTY COMPILE_OPTIONS ${portable})
set_property(SOURCE linear/lanes/portable.c linear/lanes/portable_single.c
             PROPERTY COMPILE_OPTIONS ${portable} ${portable_lanes})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  foreach(set avx2 avx512)
    set_property(SOURCE linear/lanes/${set}.c linear/lanes/${set}_single.c
                 PROPERTY COMPILE_OPTIONS ${${set}} ${vector_lanes})
    string(TOUPPER ${set} SET)
    foreach(source ${wide})
      set(again ${CMAKE_CURRENT_BINARY_DIR}/${set}/${source})
      file(CONFIGURE OUTPUT ${again} CONTENT "#define OWNS_FOR_${SET}\n#include \"${source}\"\n")
      target_sources(owns_solver PRIVATE ${again})
      set_property(SOURCE ${again} PROPERTY COMPILE_OPTIONS ${${set}})
    endforeach()
  endforeach()
endif()
