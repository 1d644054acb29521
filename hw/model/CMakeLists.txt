bitfold_library(model FOLDERS . cycle cycle/banked tlm HEADERS model.hpp model/*
  PUBLIC bitfold::spec PkgConfig::SystemC PRIVATE hwy::hwy)
target_compile_features(bitfold_model INTERFACE cxx_std_17)
set_target_properties(bitfold_model PROPERTIES UNITY_BUILD_BATCH_SIZE 40)

# Debian's SystemC is built as C++17, and links only with code that says so.
target_compile_definitions(bitfold_model PUBLIC SC_CPLUSPLUS=201703L)

# Inlining the small blocks and field readers is worth a fifth of the cycle level's time.
foreach(target IN ITEMS bitfold_model bitfold_spec)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
endforeach()

bitfold_library(fabric FOLDERS mesh PUBLIC bitfold::model)
target_compile_definitions(bitfold_fabric PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
