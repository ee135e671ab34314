add_test(NAME release_rows_test
  COMMAND ${FMSS_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/rows_test.py $<TARGET_FILE:fmss_command>)
