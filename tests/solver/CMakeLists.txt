pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each test_*.c is a program; support/ holds what they share.
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(solver_test_support STATIC ${support})
target_include_directories(solver_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/solver)
target_link_libraries(solver_test_support PUBLIC owns_solver PkgConfig::CMOCKA Threads::Threads)

file(GLOB programs CONFIGURE_DEPENDS test_*.c)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(solver_${name} ${source})
  target_link_libraries(solver_${name} solver_test_support)
  set_target_properties(solver_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                        ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME solver_${name} COMMAND solver_${name})
  set_tests_properties(solver_${name} PROPERTIES LABELS solver ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endforeach()
