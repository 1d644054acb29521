bitfold_library(quantize PUBLIC bitfold::import bitfold::spec PRIVATE TBB::tbb)

# Lets loops that compare floats vectorise. It changes no result.
target_compile_options(bitfold_quantize PRIVATE -fno-trapping-math)
