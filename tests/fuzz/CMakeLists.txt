gmpls_library(fuzz targets gmpls_test_support gmpls_formats gmpls_oam gmpls_sim gmpls_preferences gmpls_ctl_captures
              PkgConfig::zip)
target_sources(gmpls_fuzz PRIVATE fuzz.cc)

gmpls_test(fuzz seeded gmpls_fuzz)

add_library(gmpls_libfuzzer_entry OBJECT libfuzzer.cc)
target_link_libraries(gmpls_libfuzzer_entry PUBLIC gmpls_fuzz)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(gmpls-fuzz)
  set_target_properties(gmpls-fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(gmpls-fuzz PRIVATE gmpls_libfuzzer_entry -fsanitize=fuzzer)
endif()
