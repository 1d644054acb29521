bitfold_test(chip bitfold::run hwy::hwy systemc_main)
