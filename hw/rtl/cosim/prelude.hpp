// The first lines of all that `bitfold cosim` compiles; precompiled once for each tool version.
#include <cstdio>
#include <systemc>

#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
// Standard output is for results.
#define VL_PRINTF(...) std::fprintf(stderr, __VA_ARGS__)

#include "verilated.h"
#include "verilated_sc.h"
