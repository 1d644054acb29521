bitfold_test(reference bitfold::reference hwy::hwy)
