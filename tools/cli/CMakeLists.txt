find_package(Boost REQUIRED COMPONENTS program_options)

# Object files, because each command registers itself and nothing else refers to it.
bitfold_library(cli OBJECT PUBLIC bitfold::chips bitfold::compare bitfold::html bitfold::sweep bitfold::export
  bitfold::cosim PRIVATE Boost::program_options)
set_target_properties(bitfold_cli PROPERTIES UNITY_BUILD_BATCH_SIZE 32)

add_executable(bitfold)
target_link_libraries(bitfold PRIVATE bitfold_cli)
set_target_properties(bitfold PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# The build tree has the data files where an installed program looks for them.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/bitfold")
foreach(folder IN ITEMS configs/example configs/sweeps hw/rtl)
  get_filename_component(name "${folder}" NAME)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${PROJECT_BINARY_DIR}/share/bitfold/${name}" SYMBOLIC)
endforeach()
