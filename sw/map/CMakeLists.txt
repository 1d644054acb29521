bitfold_library(map FOLDERS . search mappers objective
  PUBLIC bitfold::layer bitfold::spec PRIVATE bitfold::cost hwy::hwy TBB::tbb)
bitfold_mapper_source(bitfold_map find_mapper.cpp.in)
