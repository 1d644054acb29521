bitfold_test(map bitfold::map bitfold::data literal_oracle hwy::hwy TBB::tbb)
