foreach(page IN ITEMS tutorial reordering tracing exploring bottlenecks cosim)
  add_test(NAME WalkThrough.${page} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/walk_through.sh"
    "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}" docs/${page}.md)
  set_tests_properties(WalkThrough.${page} PROPERTIES LABELS docs)
endforeach()

# NumPy belongs to Debian's own interpreter, which may not be the first on PATH.
add_test(NAME Manual.IsEnoughToDecodeAnImage
  COMMAND /usr/bin/python3 "${CMAKE_CURRENT_SOURCE_DIR}/image_format_test.py" $<TARGET_FILE:bitfold>)
set_tests_properties(Manual.IsEnoughToDecodeAnImage PROPERTIES LABELS docs)
