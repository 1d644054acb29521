foreach(page IN ITEMS tracing exploring cosim)
  add_test(NAME WalkThrough.${page} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/walk_through.sh"
    "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}" ${page})
  set_tests_properties(WalkThrough.${page} PROPERTIES LABELS docs)
endforeach()
