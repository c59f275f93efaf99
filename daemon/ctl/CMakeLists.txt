# The frame is this directory's own files. Each group of commands is a library in a directory below.
file(GLOB frame_sources CONFIGURE_DEPENDS *.cc)
list(FILTER frame_sources EXCLUDE REGEX "/main\\.cc$")
add_library(gmpls_ctl STATIC ${frame_sources})
target_link_libraries(gmpls_ctl PUBLIC gmpls_files gmpls_plugins gmpls_report nlohmann_json::nlohmann_json)
set_source_files_properties(command_line.cc PROPERTIES COMPILE_DEFINITIONS GMPLS_VERSION="${PROJECT_VERSION}")

add_executable(gmplsctl main.cc)
target_link_libraries(gmplsctl PRIVATE gmpls_small_heap)
# Otherwise each child that a lab forks would look the same symbols up again.
target_link_options(gmplsctl PRIVATE LINKER:-z,now)

# gmplsctl_commands(DIRECTORY [LIBRARY...]) links a group of commands into gmplsctl; main.cc lists them.
function(gmplsctl_commands directory)
  gmpls_library(ctl_${directory} ${directory} gmpls_ctl ${ARGN})
  target_link_libraries(gmplsctl PRIVATE gmpls_ctl_${directory})
endfunction()


pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)
gmpls_library(ctl_client client gmpls_ctl gmpls_api gmpls_config)
gmplsctl_commands(live gmpls_ctl_client gmpls_ctl_offline gmpls_preferences gmpls_sim gmpls_survey)
find_package(OpenSSL REQUIRED)
gmplsctl_commands(lab gmpls_ctl_client PkgConfig::pcap OpenSSL::Crypto)
gmpls_embed(gmpls_ctl_lab Containerfile ${PROJECT_SOURCE_DIR}/config/container/Containerfile)
gmpls_embed(gmpls_ctl_lab gmpls-node ${PROJECT_SOURCE_DIR}/config/container/gmpls-node)
gmplsctl_commands(decode gmpls_ctl_captures)
# All of `decode` but the command stands apart, so that the fuzzer needs no more of gmplsctl.
get_target_property(capture_sources gmpls_ctl_decode SOURCES)
list(FILTER capture_sources EXCLUDE REGEX "/command\\.cc$")
set_target_properties(gmpls_ctl_decode PROPERTIES SOURCES decode/command.cc)
add_library(gmpls_ctl_captures STATIC ${capture_sources})
target_link_libraries(gmpls_ctl_captures PUBLIC gmpls_rsvp nlohmann_json::nlohmann_json PkgConfig::pcap)
gmplsctl_commands(offline)
gmplsctl_commands(simulate gmpls_sim gmpls_preferences Threads::Threads)
gmpls_batch(gmpls_ctl_offline gmpls_ctl_simulate gmpls_ctl_client gmpls_ctl_live gmpls_ctl_lab gmpls_ctl_captures)
# These wait on daemons, and are not worth the time that optimising them takes.
foreach(target gmpls_ctl_client gmpls_ctl_live gmpls_ctl_lab gmpls_ctl_decode gmpls_ctl_captures gmpls_ctl_simulate)
  target_compile_options(${target} PRIVATE -O1 -g0)
endforeach()
