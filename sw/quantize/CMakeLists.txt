bitfold_library(quantize FOLDERS . tuned PUBLIC bitfold::import bitfold::spec PRIVATE TBB::tbb)

# Lets loops that compare floats vectorise. It changes no result.
target_compile_options(bitfold_quantize PRIVATE -fno-trapping-math)

# Eigen is only headers, so users of the installed library need none of it. They are slow to
# compile, and stay in one file.
target_link_libraries(bitfold_quantize PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
set_source_files_properties(tuned/matrix.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
