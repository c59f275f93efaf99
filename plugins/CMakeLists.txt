file(GLOB sources CONFIGURE_DEPENDS *.cc routers/*.cc reducers/*.cc planners/*.cc stacking/*.cc)
add_library(gmpls_plugins STATIC ${sources})
target_link_libraries(gmpls_plugins PUBLIC gmpls_plan PRIVATE Threads::Threads)
