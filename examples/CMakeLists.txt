add_executable(smart_grid smart_grid.c)
target_link_libraries(smart_grid PRIVATE fmss::fmss)
