# Only the C functions are exported, so nothing inside can clash with a simulator's own libraries.
add_library(bitfold_dpi SHARED bitfold_dpi.cpp)
target_link_libraries(bitfold_dpi PRIVATE bitfold::golden)
target_link_options(bitfold_dpi PRIVATE LINKER:--as-needed
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
bitfold_compile_options(bitfold_dpi)

# `bitfold export --dpi` looks in lib, beside the program's share folder.
set_target_properties(bitfold_dpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
install(TARGETS bitfold_dpi LIBRARY DESTINATION lib)
