bitfold_library(chip FOLDERS chip trace HEADERS simulator/trace_options.hpp
  PUBLIC bitfold::model bitfold::runtime bitfold::faults PRIVATE Boost::headers ZLIB::ZLIB)
target_compile_definitions(bitfold_chip PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
include(trace/Fst.cmake)

bitfold_library(mesh FOLDERS mesh PUBLIC bitfold::chip bitfold::fabric bitfold::compiler)
target_compile_definitions(bitfold_mesh PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)

bitfold_library(run FOLDERS run HEADERS simulator/dataset.hpp
  PUBLIC bitfold::mesh bitfold::reference)

bitfold_library(rtl FOLDERS rtl rtl/bus HEADERS ../../hw/rtl/cosim/plugin.hpp
  PUBLIC bitfold::emit PRIVATE Boost::headers ${CMAKE_DL_LIBS})

bitfold_library(golden FOLDERS golden PUBLIC bitfold::chip)

bitfold_library(stimulus FOLDERS stimulus stimulus/coverage PUBLIC bitfold::spec)
# It runs for milliseconds, and its many small functions are slow to optimise.
target_compile_options(bitfold_stimulus PRIVATE -O1)

bitfold_library(cosim FOLDERS cosim cosim/checkers cosim/programs
  PUBLIC bitfold::rtl bitfold::golden bitfold::stimulus bitfold::chip PRIVATE Boost::headers)

set_target_properties(bitfold_chip bitfold_rtl bitfold_stimulus bitfold_cosim
  PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
