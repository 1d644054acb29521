bitfold_library(report FOLDERS report PUBLIC bitfold::run nlohmann_json::nlohmann_json)

bitfold_library(simulator FOLDERS simulator HEADERS simulator.hpp PUBLIC bitfold::report)

if(NOT BITFOLD_BUILD_PROGRAM)
  return()
endif()

bitfold_library(workload FOLDERS workload PUBLIC bitfold::run)
bitfold_library(compare FOLDERS compare PUBLIC bitfold::simulator bitfold::workload)
bitfold_library(chips FOLDERS chips PUBLIC bitfold::simulator)

foreach(tool IN ITEMS html sweep export cli)
  add_subdirectory(${tool})
endforeach()

if(BITFOLD_BUILD_PYTHON)
  add_subdirectory(python)
endif()
