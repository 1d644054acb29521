bitfold_library(map PUBLIC bitfold::layer bitfold::spec PRIVATE hwy::hwy TBB::tbb)
