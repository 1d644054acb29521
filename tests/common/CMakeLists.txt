bitfold_test(common bitfold::common)
