bitfold_library(runtime PUBLIC bitfold::emit)
