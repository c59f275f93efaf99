pkg_check_modules(cbc REQUIRED IMPORTED_TARGET cbc)

file(GLOB sources CONFIGURE_DEPENDS *.cc optimiser/*.cc planners/*.cc reducers/*.cc routers/*.cc solver/*.cc stacking/*.cc)
add_library(gmpls_plugins STATIC ${sources})
target_link_libraries(gmpls_plugins PUBLIC gmpls_plan PRIVATE PkgConfig::cbc Threads::Threads ${CMAKE_DL_LIBS})
gmpls_batch(gmpls_plugins)
set_source_files_properties(optimiser/path_search.cc optimiser/label_floor.cc PROPERTIES COMPILE_OPTIONS -O3)
# A program that can load plug-ins lends them everything that the installed headers declare.
target_link_options(gmpls_plugins INTERFACE
  "LINKER:--whole-archive,$<TARGET_FILE:gmpls_plan>,$<TARGET_FILE:gmpls_labels>,$<TARGET_FILE:gmpls_network>,--no-whole-archive"
  "LINKER:--export-dynamic")

add_library(least_loaded MODULE example/least_loaded.cc)
set_target_properties(least_loaded PROPERTIES PREFIX "")
target_link_libraries(least_loaded PRIVATE gmpls_options)

gmpls_library(preferences preferences gmpls_labels ${CMAKE_DL_LIBS})
gmpls_batch(gmpls_preferences)
add_library(last_fit MODULE example/last_fit.cc)
set_target_properties(last_fit PROPERTIES PREFIX "")
target_link_libraries(last_fit PRIVATE gmpls_options)

configure_file(gmpls.pc.in gmpls.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gmpls.pc DESTINATION share/pkgconfig COMPONENT headers)

# What a plug-in may include. A header that was once here stays, so that its source keeps compiling. Add one only if a
# plug-in needs it or one of these includes it. tests/deploy/plugin_layout.py holds their types to plugin_version.
set(labels_headers binding.h hash_index.h label.h label_pool.h label_set.h label_table.h preference.h wavelength.h)
set(network_headers demand.h generators.h ids.h input_error.h network.h number.h overrides.h rate.h route_bounds.h
    rules.h shortest_route.h)
set(plan_headers detour.h document.h forwarding.h frontier.h method.h migration.h occupancy.h paths.h plan.h
    planning.h plugin.h plugin_version.h problem.h registry.h reoptimise.h routing.h summary.h tables.h trial.h
    tunnels.h two_step.h)
foreach(library labels network plan)
  list(TRANSFORM ${library}_headers PREPEND ../lib/${library}/)
  install(FILES ${${library}_headers} DESTINATION include/gmpls/lib/${library} COMPONENT headers)
endforeach()
