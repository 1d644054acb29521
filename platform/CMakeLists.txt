bitfold_library(chip FOLDERS chip trace PUBLIC bitfold::model bitfold::runtime)
target_compile_definitions(bitfold_chip PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
set_target_properties(bitfold_chip PROPERTIES UNITY_BUILD_BATCH_SIZE 16)

bitfold_library(run FOLDERS run cost PUBLIC bitfold::chip bitfold::reference)
bitfold_library(report FOLDERS report PUBLIC bitfold::run nlohmann_json::nlohmann_json)
set_target_properties(bitfold_run bitfold_report PROPERTIES UNITY_BUILD_BATCH_SIZE 16)

foreach(tool IN ITEMS html sweep export cosim cli)
  add_subdirectory(${tool})
endforeach()
