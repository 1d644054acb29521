bitfold_library(layer PUBLIC bitfold::common)
