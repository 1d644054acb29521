// A processing element: the register map of the SystemC model behind APB4. Only wires.
module pe (
    input  logic        clk,
    input  logic        rst_n,    // Synchronous.
    input  logic        psel,
    input  logic        penable,
    input  logic        pwrite,
    input  logic [31:0] paddr,
    input  logic [31:0] pwdata,
    input  logic [ 3:0] pstrb,
    output logic [31:0] prdata,
    output logic        pready,
    output logic        pslverr,
    output logic        irq
);
  localparam int EW = bf::EVENT_W;
  localparam int EVENTS_W = bf_regs::COUNTERS * EW;
  localparam int SUMS_W = bf::TILE_COLS * 32;

  logic [bf::WORD_W-1:0] word, store_word;
  logic [bf::REGIONS-1:0] write_region;
  logic [31:0] write_data, write_mask, entry_address, load_address;
  wire [bf::REGIONS*32-1:0] region_words;
  logic [bf::SEGMENT_W-1:0] entry;

  logic start, finish, clear_counters, vertical, inner_loop, skip_zeros, signed_inputs;
  logic [bf::VECTORS_W-1:0] vectors;
  logic [bf::ROWS_W-1:0] rows;
  logic [bf::COLS_W-1:0] cols;
  logic [bf::CUS-1:0] sign_mask;
  logic [bf::CUS*bf::SLOT_W-1:0] first_slots, ou_counts;
  logic [bf::CUS*32-1:0] row_addresses, output_addresses;

  logic go, store, busy, computing;
  logic [bf::TILE_ROWS*8-1:0] load_bytes;
  logic [bf::TILE_ROWS*bf::INPUT_BITS-1:0] inputs;
  logic [bf::INPUT_BITS-1:0] live_bits;
  logic [SUMS_W-1:0] results;
  logic [EVENTS_W-1:0] own_events;
  wire [bf::CUS-1:0] active, index_faults;
  wire [bf::CUS*SUMS_W-1:0] sums;
  wire [bf::CUS*EVENTS_W-1:0] cu_events;

  controller controller (.index_fault(index_faults != 0), .*);

  // verilator lint_off PINCONNECTEMPTY
  sequencer sequencer (.phase(), .vector_number(), .*);

  counters counters (
      .clk, .rst_n, .clear(clear_counters), .events({own_events, cu_events}), .word(word[5:0]),
      .read_data(region_words[bf_regs::REGION_REGISTERS*32+:32]), .counts());
  // verilator lint_on PINCONNECTEMPTY

  sram #(.WORDS(bf::SEGMENT_WORDS), .READ_BITS(bf::SEGMENT_W)) segment_table (
      .clk, .word, .write(write_region[bf_regs::REGION_SEGMENTS]), .write_data, .write_mask,
      .read_data(region_words[bf_regs::REGION_SEGMENTS*32+:32]), .address(entry_address),
      .bits(entry));

  sram #(.WORDS(bf::INPUT_WORDS), .READ_BITS(bf::TILE_ROWS * 8)) input_buffer (
      .clk, .word, .write(write_region[bf_regs::REGION_INPUTS]), .write_data, .write_mask,
      .read_data(region_words[bf_regs::REGION_INPUTS*32+:32]), .address(load_address),
      .bits(load_bytes));

  output_buffer output_buffer (
      .clk, .store, .store_word, .cols, .results, .word,
      .read_data(region_words[bf_regs::REGION_OUTPUTS*32+:32]));

  for (genvar n = 0; n < bf::CUS; n++) begin : planes
    // Only the store reads the sums. Saying so costs no gate, and spares a simulator events.
    logic [SUMS_W-1:0] own_sums;
    assign sums[n*SUMS_W+:SUMS_W] = store ? own_sums : 'x;

    cu #(.PLANE(n)) cu (
        .clk, .rst_n, .word, .write(write_region[bf_regs::REGION_CELLS+3*n+:3]), .write_data,
        .write_mask, .read_data(region_words[(bf_regs::REGION_CELLS+3*n)*32+:96]), .vertical,
        .inner_loop, .skip_zeros, .signed_inputs, .negative_plane(sign_mask[n]), .rows, .cols,
        .first_slot(first_slots[n*bf::SLOT_W+:bf::SLOT_W]),
        .ou_count(ou_counts[n*bf::SLOT_W+:bf::SLOT_W]), .first_entry(row_addresses[n*32+:32]),
        .first_record(output_addresses[n*32+:32]), .go, .inputs, .live_bits, .active(active[n]),
        .sums(own_sums), .events(cu_events[n*EVENTS_W+:EVENTS_W]),
        .index_fault(index_faults[n]));
  end

  always @* begin
    own_events = '0;
    own_events[bf_regs::COUNTER_VECTORS*EW] = store;
    own_events[bf_regs::COUNTER_BUSY_CYCLES*EW] = busy;
    own_events[bf_regs::COUNTER_COMPUTE_CYCLES*EW] = computing;
  end

  // The registers live in the controller, and only the sequencer writes results.
  logic unused_writes;
  assign unused_writes =
      write_region[bf_regs::REGION_REGISTERS] ^ write_region[bf_regs::REGION_OUTPUTS];
endmodule
