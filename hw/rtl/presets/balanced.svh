// Where the preset `balanced` differs from `paper`. Read it before bf.sv.
`define BITFOLD_BANKED 1
`define BITFOLD_OU_WIDTH 16
`define BITFOLD_FANOUT 16
`define BITFOLD_ADC_BITS 2
`define BITFOLD_PORTS 8
`define BITFOLD_INPUT_PORTS 2
`define BITFOLD_BUFFER_VECTORS 4
`define BITFOLD_HAS_INNER_LOOP 1
`define BITFOLD_HAS_SKIP_ZEROS 1
`define BITFOLD_HAS_SIGN_MASKS 1
`define BITFOLD_HAS_FLIP_COLUMNS 1
