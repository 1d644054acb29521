bitfold_test(map bitfold::map)
