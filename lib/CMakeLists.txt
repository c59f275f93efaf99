gmpls_library(network network)
gmpls_library(labels labels gmpls_network)
gmpls_library(formats formats gmpls_network)
target_link_libraries(gmpls_formats PRIVATE yaml-cpp PkgConfig::utf8proc)
