cmake_minimum_required(VERSION 3.25)
project(gmplsd VERSION 0.1.0 LANGUAGES CXX)

option(GMPLS_BUILD_TESTS "Build the tests and benchmarks" ON)
option(GMPLS_STATIC_GRPC "Link gRPC and Protocol Buffers statically, so that a daemon starts sooner" ON)
set(GMPLS_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Assertions stay on, and line tables give readable stack traces at little cost.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -g1")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let every checkout share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)
add_compile_options(-fno-semantic-interposition)
if(GMPLS_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=${GMPLS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${GMPLS_SANITIZE})
endif()

find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml REQUIRED)
find_package(Threads REQUIRED)
find_package(tl-expected REQUIRED)
find_package(yaml-cpp REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(cgraph REQUIRED IMPORTED_TARGET libcgraph)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)

add_library(gmpls_options INTERFACE)
target_include_directories(gmpls_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(gmpls_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers -Werror
  # GCC 12 reports these inside the standard library and Boost where there is no fault.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-restrict -Wno-stringop-overread -Wno-stringop-overflow
                           -Wno-array-bounds>
  # Clang reports the standard library's own use of get_temporary_buffer.
  $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
target_link_libraries(gmpls_options INTERFACE Boost::headers fmt::fmt tl::expected)

# gmpls_library(NAME DIRECTORY [LIBRARY...]) builds the sources below DIRECTORY, but for main.cc, as gmpls_NAME.
function(gmpls_library name directory)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${directory}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(gmpls_${name} STATIC ${sources})
  target_link_libraries(gmpls_${name} PUBLIC gmpls_options ${ARGN})
endfunction()

# gmpls_batch(TARGET...) compiles and lints each target's files a few at a time, since most of the cost is in headers.
function(gmpls_batch)
  set_target_properties(${ARGN} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
endfunction()

add_subdirectory(lib)
add_subdirectory(plugins)
add_subdirectory(proto)
add_subdirectory(daemon)
add_subdirectory(config/install)
if(GMPLS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
