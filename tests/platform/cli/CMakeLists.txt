bitfold_test(cli bitfold::report systemc_main)
add_dependencies(cli_tests bitfold)
