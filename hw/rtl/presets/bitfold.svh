// Where the preset `bitfold` differs from `paper`. Read it before bf.sv.
`define BITFOLD_FANOUT 32
`define BITFOLD_HAS_INNER_LOOP 1
`define BITFOLD_HAS_SIGN_MASKS 1
