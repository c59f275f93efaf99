find_package(GTest REQUIRED)
include(GoogleTest)

gmpls_library(test_support support)
file(WRITE ${PROJECT_BINARY_DIR}/tests/source_dir ${PROJECT_SOURCE_DIR})

# gmpls_test(NAME DIRECTORY [LIBRARY...]) builds the tests below DIRECTORY as build/tests/NAME_test.
function(gmpls_test name directory)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${directory}/*.cc)
  add_executable(${name}_test ${sources})
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  # Test code is compiled far more often than it is the cost of a run.
  target_compile_options(${name}_test PRIVATE -O0)
  target_link_libraries(${name}_test PRIVATE gmpls_test_support GTest::gmock GTest::gtest_main ${ARGN})
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)
endfunction()

gmpls_test(network unit/network gmpls_network)
gmpls_test(labels unit/labels gmpls_labels)
gmpls_test(formats unit/formats gmpls_formats)
gmpls_batch(formats_test)
gmpls_test(plan unit/plan gmpls_plugins)
gmpls_batch(plan_test)
gmpls_test(report unit/report gmpls_report pugixml::pugixml)
gmpls_test(router unit/router gmpls_igp gmpls_oam)
gmpls_batch(router_test)
gmpls_test(ctl unit/ctl gmpls_ctl)
add_dependencies(ctl_test gmplsctl)

gmpls_test(sim unit/sim gmpls_sim gmpls_preferences gmpls_formats)
gmpls_test(protocol protocol gmpls_sim gmpls_plugins gmpls_preferences gmpls_ctl_decode)
# The fault simulation is run for tens of thousands of seeds, so its checks are worth optimising.
set_source_files_properties(protocol/storm/checks.cc PROPERTIES COMPILE_OPTIONS -O1)
gmpls_test(lab lab gmpls_node_daemon gmpls_pce_daemon)
add_dependencies(lab_test gmplsctl last_fit gmplsd gmpls-switch gmpls-pce)
gmpls_batch(protocol_test lab_test)
add_test(NAME Interop.FreeRtr COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/interop/freertr.py ${PROJECT_BINARY_DIR}/bin)
add_test(NAME Interop.FreeRtrKernel
         COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/interop/freertr.py ${PROJECT_BINARY_DIR}/bin --kernel)
set_tests_properties(Interop.FreeRtr Interop.FreeRtrKernel PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)

# Debian's own Python, which has the packaged modules.
foreach(name page traffic install service container tutorial host certificates topology systemd isis)
  add_test(NAME Deploy.${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/deploy/${name}_test.py -v)
  set_tests_properties(Deploy.${name} PROPERTIES ENVIRONMENT GMPLS_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 600)
endforeach()
# These need MPLS in the kernel, and start user-mode Linux if the host has none.
foreach(name kernel routing linux_manual)
  add_test(NAME Linux.${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/deploy/${name}_test.py -v)
  set_tests_properties(Linux.${name} PROPERTIES ENVIRONMENT GMPLS_BUILD=${PROJECT_BINARY_DIR} SKIP_RETURN_CODE 77
                                                TIMEOUT 900)
endforeach()

add_test(NAME Plugin.Layout COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/deploy/plugin_layout.py ${PROJECT_BINARY_DIR})

add_subdirectory(fuzz)

add_executable(online_bench bench/online_bench.cc)
set_target_properties(online_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(online_bench PRIVATE gmpls_ctl)

add_executable(scale_bench bench/scale_bench.cc)
set_target_properties(scale_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(scale_bench PRIVATE gmpls_large_heap gmpls_ctl gmpls_proto gmpls_rpc gmpls_sim)

add_executable(simulate_bench bench/simulate_bench.cc)
set_target_properties(simulate_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(simulate_bench PRIVATE gmpls_large_heap gmpls_files gmpls_sim gmpls_preferences gmpls_formats)
