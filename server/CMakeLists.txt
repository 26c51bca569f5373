pkg_check_modules(SERVICE REQUIRED IMPORTED_TARGET libmicrohttpd sqlite3>=3.34 libsodium)

add_subdirectory(dashboard)

file(GLOB sources CONFIGURE_DEPENDS cli/*.c executors/*.c http/*.c queue/*.c routes/*.c runner/*.c slurm/*.c
                                    store/*.c support/*.c)
add_executable(owns ${sources})
target_include_directories(owns PRIVATE .)
target_link_libraries(owns PRIVATE owns_api owns_dashboard PkgConfig::SERVICE Threads::Threads m)
owns_embed(owns slurm_task_script slurm/task.sh)
owns_embed(owns openapi_components ../api/openapi/components.json)

# The migrations, in the order of their names, as the table that store/migrate.c applies.
file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/migrations/*.sql)
list(LENGTH migrations migration_count)
foreach(migration ${migrations})
  get_filename_component(name ${migration} NAME_WE)
  owns_embed(owns migration_${name} ${migration})
  string(APPEND migration_declarations "extern const char migration_${name}[];\n")
  string(APPEND migration_names "migration_${name}, ")
endforeach()
file(CONFIGURE OUTPUT embedded/migrations.c CONTENT "@migration_declarations@
const char *const store_migrations[] = {@migration_names@};
const int store_migration_count = @migration_count@;
" @ONLY)
target_sources(owns PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded/migrations.c)
