bitfold_test(model systemc_main bitfold::fabric)
