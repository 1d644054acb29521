bitfold_library(faults PUBLIC bitfold::emit PRIVATE bitfold::data TBB::tbb)
