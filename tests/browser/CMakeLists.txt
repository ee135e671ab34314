find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

add_executable(chart_gallery gallery.c)
target_link_libraries(chart_gallery PRIVATE fmss_test_support)

add_test(NAME browser_test
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/browser_test.py
          $<TARGET_FILE:fmss_command> $<TARGET_FILE:chart_gallery>)
