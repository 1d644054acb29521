bitfold_library(reference PUBLIC bitfold::layer PRIVATE hwy::hwy)
