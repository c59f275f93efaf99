// Links a program to jemalloc, for one that is started often. Each arena beyond the first would cost it memory.
#include <jemalloc/jemalloc.h>

const char* malloc_conf = "narenas:1";
