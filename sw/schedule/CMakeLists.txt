bitfold_library(schedule PUBLIC bitfold::emit bitfold::quantize PRIVATE bitfold::reference)
set_target_properties(bitfold_schedule PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
