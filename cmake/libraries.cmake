# The libraries that systems lay out in different ways. Each becomes a target, Owns::NAME.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# In the environment of environment.yml nothing may come from the system, whose libraries would
# bring a second HDF5. scripts/common.sh knows the environment by the same file.
if(DEFINED ENV{CONDA_PREFIX} AND EXISTS "$ENV{CONDA_PREFIX}/lib/pkgconfig/libmicrohttpd.pc")
  set(CMAKE_FIND_ROOT_PATH "$ENV{CONDA_PREFIX}")
  set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
  set(ENV{PKG_CONFIG_LIBDIR} "$ENV{CONDA_PREFIX}/lib/pkgconfig:$ENV{CONDA_PREFIX}/share/pkgconfig")
endif()
# An installed program finds the libraries that it was built with, wherever they are.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# owns_find_library(NAME HEADER LIBRARY [REQUIRED] MODULES NAME...) takes the first of the modules
# that pkg-config knows, and failing that looks for the two files.
function(owns_find_library name header library)
  cmake_parse_arguments(PARSE_ARGV 3 "" "" "" MODULES)
  pkg_search_module(${name} QUIET IMPORTED_TARGET GLOBAL ${_MODULES})
  if(${name}_FOUND)
    add_library(Owns::${name} ALIAS PkgConfig::${name})
    return()
  endif()
  find_path(${name}_INCLUDE ${header} PATH_SUFFIXES suitesparse ${_UNPARSED_ARGUMENTS})
  find_library(${name}_LIBRARY ${library} ${_UNPARSED_ARGUMENTS})
  if(${name}_INCLUDE AND ${name}_LIBRARY)
    add_library(Owns::${name} UNKNOWN IMPORTED)
    set_target_properties(Owns::${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE})
  else()
    message(STATUS "Building without ${library}, which was not found")
  endif()
endfunction()

owns_find_library(UMFPACK umfpack.h umfpack REQUIRED MODULES UMFPACK)
# On Debian an MPI build of HDF5 takes over the name hdf5, while matio keeps to the serial one.
owns_find_library(HDF5 hdf5.h hdf5 REQUIRED MODULES hdf5-serial hdf5)
owns_find_library(MATIO matio.h matio REQUIRED MODULES matio)
owns_find_library(NETCDF netcdf.h netcdf MODULES netcdf)
owns_find_library(CGNS cgns_io.h cgns MODULES cgns)

find_package(Iconv REQUIRED) # part of the C library, unless another iconv.h comes first

# Debian builds OpenBLAS without LAPACKE; others build it in.
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(LAPACKE QUIET IMPORTED_TARGET lapacke)
add_library(Owns::LAPACK INTERFACE IMPORTED)
target_link_libraries(Owns::LAPACK INTERFACE PkgConfig::OPENBLAS
                                             $<TARGET_NAME_IF_EXISTS:PkgConfig::LAPACKE>)
