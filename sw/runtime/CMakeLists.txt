bitfold_library(runtime PUBLIC bitfold::emit bitfold::quantize PRIVATE TBB::tbb)
