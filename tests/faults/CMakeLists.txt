# The linker sends the library's calls to the tests, so the library itself needs no hook.
foreach(function malloc calloc realloc arena_allocate arena_copy arena_print arena_reserve)
  target_link_options(faults_memory_test PRIVATE -Wl,--wrap=${function})
endforeach()
target_link_options(faults_cancel_test PRIVATE -Wl,--wrap=clock_gettime)

target_link_libraries(faults_guest_test PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(faults_guest_test fmss_shared)
