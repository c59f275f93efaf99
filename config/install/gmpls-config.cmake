# find_package(gmpls) gives the target gmpls::plugin, for a plug-in, and gmpls_PROTO_DIR, for a client.
include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
find_dependency(tl-expected)

get_filename_component(gmpls_PREFIX "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(gmpls_PROTO_DIR "${gmpls_PREFIX}/share/gmpls/proto")
if(NOT TARGET gmpls::plugin)
  add_library(gmpls::plugin INTERFACE IMPORTED)
  target_include_directories(gmpls::plugin INTERFACE "${gmpls_PREFIX}/include/gmpls")
  target_compile_features(gmpls::plugin INTERFACE cxx_std_20)
  target_link_libraries(gmpls::plugin INTERFACE Boost::headers tl::expected)
endif()
