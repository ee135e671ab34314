target_link_options(base_monitor_test PRIVATE -Wl,--wrap=clock_gettime)
target_link_options(base_parallel_test PRIVATE -Wl,--wrap=pthread_create)
