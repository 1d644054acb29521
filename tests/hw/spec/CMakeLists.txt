bitfold_test(spec bitfold::spec)
