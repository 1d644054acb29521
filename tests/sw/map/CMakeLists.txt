bitfold_test(map bitfold::map literal_oracle hwy::hwy TBB::tbb)
