gmpls_library(base base)
gmpls_library(network network)
gmpls_library(labels labels gmpls_network)
gmpls_library(formats formats gmpls_network)
target_link_libraries(gmpls_formats PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml yaml-cpp PkgConfig::utf8proc
                                            PkgConfig::cgraph PkgConfig::zip)
gmpls_library(plan plan gmpls_labels nlohmann_json::nlohmann_json)
gmpls_library(report report gmpls_formats gmpls_plan)
gmpls_library(node node gmpls_base gmpls_labels)
find_package(OpenSSL REQUIRED)
gmpls_library(rsvp rsvp gmpls_node)
target_link_libraries(gmpls_rsvp PRIVATE OpenSSL::Crypto)
# The engine is made of small functions, which the simulator calls millions of times a second.
target_compile_options(gmpls_rsvp PRIVATE -O3)
gmpls_library(aols aols gmpls_node)
gmpls_library(control control gmpls_rsvp)
gmpls_library(pce pce gmpls_control gmpls_plan)
gmpls_batch(gmpls_base gmpls_labels gmpls_plan gmpls_node gmpls_rsvp gmpls_aols gmpls_control gmpls_pce)
gmpls_batch(gmpls_network gmpls_formats gmpls_report)
# yaml-cpp declares a Node of its own, which the linter would set against the network's.
# Graphviz defines macros with common names.
set_source_files_properties(formats/yaml_tree.cc formats/dot.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
gmpls_library(sim sim gmpls_aols gmpls_pce)
gmpls_batch(gmpls_sim)
