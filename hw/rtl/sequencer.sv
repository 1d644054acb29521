// For each vector of a job: loads the inputs, starts the CUs, waits for the slowest, and stores
// the total of their output registers.
module sequencer (
    input logic clk,
    input logic rst_n,

    input  logic                     start,
    input  logic                     skip_zeros,
    input  logic [bf::VECTORS_W-1:0] vectors,
    input  logic [   bf::ROWS_W-1:0] rows,
    input  logic [   bf::COLS_W-1:0] cols,
    output logic                     finish,
    output logic [              2:0] phase,
    output logic [bf::VECTORS_W-1:0] vector_number,

    output logic [               31:0] load_address,  // In bits.
    input  logic [bf::TILE_ROWS*8-1:0] load_bytes,

    output logic                                    go,
    output logic [bf::TILE_ROWS*bf::INPUT_BITS-1:0] inputs,
    output logic [              bf::INPUT_BITS-1:0] live_bits,  // The input bits to walk.
    input  logic [                     bf::CUS-1:0] active,
    input  logic [    bf::CUS*bf::TILE_COLS*32-1:0] sums,

    output logic                        store,
    output logic [      bf::WORD_W-1:0] store_word,
    output logic [bf::TILE_COLS*32-1:0] results,

    output logic busy,
    output logic computing
);
  localparam logic [2:0] IDLE = 0, LOAD = 1, ISSUE = 2, COMPUTE = 3, DRAIN = 4, STORE = 5;
  localparam logic [2:0] DRAIN_CYCLES = 4;

  logic [bf::VECTORS_W-1:0] loaded;
  logic [bf::WORD_W+1:0] load_byte;
  logic [2:0] drain;

  assign load_address = 32'(load_byte) << 3;
  assign busy = phase != IDLE;
  assign computing = phase == COMPUTE && active != 0;
  assign store = phase == STORE;
  assign finish = store && loaded == vectors;

  always_ff @(posedge clk) begin
    go <= phase == LOAD;
    case (phase)
      IDLE: begin
        loaded <= '0;
        load_byte <= '0;
        store_word <= '0;
        if (start) phase <= LOAD;
      end
      LOAD: begin
        for (int row = 0; row < bf::TILE_ROWS; row++) begin
          inputs[row*bf::INPUT_BITS+:bf::INPUT_BITS] <=
              row < rows ? load_bytes[row*8+:bf::INPUT_BITS] : '0;
        end
        vector_number <= loaded;
        loaded <= loaded + 1'b1;
        load_byte <= load_byte + (bf::WORD_W + 2)'(rows);
        phase <= ISSUE;
      end
      ISSUE: phase <= COMPUTE;
      COMPUTE: begin
        drain <= DRAIN_CYCLES;
        if (active == 0) phase <= DRAIN;
      end
      DRAIN: begin
        drain <= drain - 1'b1;
        if (drain == 1) phase <= STORE;
      end
      default: begin
        store_word <= store_word + bf::WORD_W'(cols);
        phase <= finish ? IDLE : LOAD;
      end
    endcase
    if (!rst_n) begin
      {phase, go, vector_number} <= '0;
      inputs <= '0;
    end
  end

  always @* begin
    live_bits = '0;
    for (int row = 0; row < bf::TILE_ROWS; row++)
      live_bits = live_bits | inputs[row*bf::INPUT_BITS+:bf::INPUT_BITS];
    if (!(bf::HAS_SKIP_ZEROS && skip_zeros)) live_bits = '1;
  end

  // The adders work in the cycle of the store only.
  int col, n;
  logic [31:0] total;
  always @* begin
    {col, n, total} = '0;
    results = '0;
    if (store) begin
      for (col = 0; col < bf::TILE_COLS; col++) begin
        total = sums[col*32+:32];
        for (n = 1; n < bf::CUS; n++) total = total + sums[(n*bf::TILE_COLS+col)*32+:32];
        results[col*32+:32] = total;
      end
    end
  end
endmodule
