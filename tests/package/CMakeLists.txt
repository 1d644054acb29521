foreach(script IN ITEMS installed fetched)
  add_test(NAME Package.${script} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh"
    "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}")
  set_tests_properties(Package.${script} PROPERTIES LABELS package COST 100)
endforeach()

# The example is built here too, so that warnings and clang-tidy see it.
add_executable(embedding_example "${PROJECT_SOURCE_DIR}/examples/embedding/main.cpp")
target_link_libraries(embedding_example PRIVATE bitfold::compiler bitfold::model)
set_target_properties(embedding_example PROPERTIES EXCLUDE_FROM_ALL ON)
bitfold_compile_options(embedding_example)
