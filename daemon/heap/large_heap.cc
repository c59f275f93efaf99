// Links a program to jemalloc, for one that holds a whole network. Huge pages spare it most of its page faults.
#include <jemalloc/jemalloc.h>

const char* malloc_conf = "narenas:1,thp:always";
