# What `cmake --install` lays down. Nothing depends on the prefix, so --prefix may change it.

include(GNUInstallDirs)

# The shared libowns exports the functions that owns.h declares, and no others.
set(header ${PROJECT_SOURCE_DIR}/solver/include/owns.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
file(STRINGS ${header} declarations REGEX "^[a-z].*[ *]owns_[a-z0-9_]+\\(")
set(exports "")
foreach(declaration ${declarations})
  if(NOT declaration MATCHES "^typedef" AND declaration MATCHES "[ *](owns_[a-z0-9_]+)\\(")
    string(APPEND exports " ${CMAKE_MATCH_1};")
  endif()
endforeach()
set(version_script ${PROJECT_BINARY_DIR}/libowns.map)
file(CONFIGURE OUTPUT ${version_script} CONTENT "{ global:${exports} local: *; };\n")

add_library(owns_shared SHARED $<TARGET_OBJECTS:owns_solver>)
target_link_libraries(owns_shared PRIVATE owns_solver)
target_link_options(owns_shared PRIVATE LINKER:--version-script=libowns.map LINKER:--no-undefined)
set_target_properties(owns_shared PROPERTIES OUTPUT_NAME owns LINK_DEPENDS ${version_script}
                      SOVERSION 1)

file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(deploy/owns.pc.in owns.pc @ONLY)

add_custom_command(OUTPUT owns.1
                   COMMAND sh ${PROJECT_SOURCE_DIR}/cmake/manual.sh $<TARGET_FILE:owns>
                           ${PROJECT_SOURCE_DIR}/deploy/owns.1.in owns.1
                   DEPENDS owns cmake/manual.sh deploy/owns.1.in VERBATIM)
add_custom_target(manual ALL DEPENDS owns.1)

if(TARGET tests AND NOT OWNS_SANITIZE)
  add_dependencies(tests owns_shared manual)
endif()

install(TARGETS owns owns_shared)
install(FILES ${header} TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/owns.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${PROJECT_BINARY_DIR}/owns.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES deploy/systemd/owns.service DESTINATION lib/systemd/system)
install(FILES deploy/systemd/owns.sysusers DESTINATION lib/sysusers.d RENAME owns.conf)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/owns USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(FILES deploy/nginx.conf deploy/systemd/owns.env deploy/systemd/slurm.conf
        DESTINATION ${CMAKE_INSTALL_DATADIR}/owns/deploy)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
