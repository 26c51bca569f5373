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
set(wide core/vector.c equations/operator.c filter/aberth.c flow/jet.c flow/mixing.c flow/plate.c flow/shear.c
         flow/upload.c flow/upload/sample.c linear/apply.c linear/fill.c linear/lanes/convert.c
         linear/lanes/lone.c march/shoot.c)
set(portable -ffp-contract=fast -fno-signed-zeros)
set(avx2 ${portable} -mfma -mavx2)
set(avx512 ${portable} -mfma -mavx512f)

# Unrolled and instrumented, a kernel of linear/ takes minutes to compile. So a sanitizer checks the
# portable build of each, with its loops kept, for the others too.
function(owns_compile_for set file source)
  set(options ${${set}})
  if(OWNS_SANITIZE AND source MATCHES "^linear/")
    if(set STREQUAL portable)
      list(APPEND options -DOWNS_KEEP_LOOPS)
    else()
      list(APPEND options -fno-sanitize=all)
    endif()
  endif()
  set_property(SOURCE ${file} PROPERTY COMPILE_OPTIONS ${options})
endfunction()

foreach(source ${wide} linear/lanes/portable.c linear/lanes/portable_single.c)
  owns_compile_for(portable ${source} ${source})
endforeach()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  foreach(set avx2 avx512)
    foreach(source linear/lanes/${set}.c linear/lanes/${set}_single.c)
      owns_compile_for(${set} ${source} ${source})
    endforeach()
    string(TOUPPER ${set} SET)
    foreach(source ${wide})
      set(again ${CMAKE_CURRENT_BINARY_DIR}/${set}/${source})
      file(CONFIGURE OUTPUT ${again} CONTENT "#define OWNS_FOR_${SET}\n#include \"${source}\"\n")
      target_sources(owns_solver PRIVATE ${again})
      owns_compile_for(${set} ${again} ${source})
    endforeach()
  endforeach()
endif()
