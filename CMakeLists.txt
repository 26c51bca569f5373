cmake_minimum_required(VERSION 3.18)
project(owns VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "One-way Navier-Stokes marches through jets and boundary layers")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")

option(OWNS_WERROR "Treat warnings as errors" OFF)
set(OWNS_SANITIZE "" CACHE STRING "Sanitizers: address,undefined or thread")

add_compile_definitions(_POSIX_C_SOURCE=200809L OWNS_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wvla -Wformat=2 -Wstrict-prototypes
                    -Wmissing-prototypes $<$<BOOL:${OWNS_WERROR}>:-Werror>)
# Nothing overrides the library's own functions, so they may be inlined though they are PIC.
add_compile_options(-fno-semantic-interposition)
if(OWNS_SANITIZE)
  add_compile_options(-g1 -fno-omit-frame-pointer)
  add_compile_options(-fsanitize=${OWNS_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${OWNS_SANITIZE})
endif()

include(cmake/libraries.cmake)
include(cmake/embed.cmake)

foreach(part solver api server)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()

include(cmake/tests.cmake)
if(TARGET owns)
  include(cmake/install.cmake)
  include(cmake/package.cmake)
endif()
