bitfold_test(cosim bitfold::cosim bitfold::report systemc_main)
target_sources(cosim_tests PRIVATE ../chip/chip_harness.cpp)
target_compile_definitions(cosim_tests PRIVATE BITFOLD_TEST_CACHE="${CMAKE_CURRENT_BINARY_DIR}/caché dir")
add_dependencies(cosim_tests bitfold)
