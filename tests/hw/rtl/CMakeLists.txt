bitfold_test(rtl bitfold::export systemc_main)
