gmpls_library(network network)
gmpls_library(labels labels gmpls_network)
