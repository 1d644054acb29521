bitfold_library(cosim PUBLIC bitfold::export PRIVATE Boost::headers ${CMAKE_DL_LIBS})
target_include_directories(bitfold_cosim PRIVATE "${PROJECT_SOURCE_DIR}/hw/rtl/cosim")
set_target_properties(bitfold_cosim PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
