// Undoes the delta encoding of an OU's record, and routes each column to its outputs, PORTS of
// them in a beat. It works beside the ADCs.
//
// A column's first output leads, and is a gap after the previous leader; its others follow, each a
// gap after the one before. The first leader is stored whole, as is the one at `restart`.
module output_decoder (
    input logic clk,
    input logic rst_n,

    input logic                    route,
    input logic                    fetch,
    input logic [  bf::BEAT_W-1:0] beat,
    input logic [  bf::COLS_W-1:0] cols,
    input logic [bf::RECORD_W-1:0] fetched,

    // To and from a record_header.
    output logic [             bf::HEADER_W-1:0] header,
    input  logic [bf::OU_WIDTH*bf::FANOUT_W-1:0] fanouts,
    input  logic [            bf::OUTPUTS_W-1:0] record_outputs,
    input  logic [              bf::WIDTH_W-1:0] restart,
    input  logic [                bf::GAP_W-1:0] leader_width,
    input  logic [                bf::GAP_W-1:0] follower_width,
    input  logic [             bf::LENGTH_W-1:0] header_bits,
    input  logic [             bf::LENGTH_W-1:0] record_bits,
    input  logic                                 header_broken,

    // Ports beyond `routes` are zero.
    output logic [           bf::PORTS_W-1:0] routes,
    output logic [ bf::PORTS*bf::WIDTH_W-1:0] columns,
    output logic [bf::PORTS*bf::OUTPUT_W-1:0] outputs,

    // Events of the coming clock edge. A fault shows once a record, in the beat that finds it.
    output logic [bf::EVENT_W-1:0] bits_read,
    output logic                   fault
);
  localparam int BEAT_BITS = bf::PORTS * bf::OUTPUT_W;

  // The table is read once for an OU, however many beats and input bits follow.
  logic [bf::RECORD_W-1:0] held, record;
  assign record = (bf::HAS_INNER_LOOP || bf::BEATS > 1) && !fetch ? held : fetched;
  assign header = record[bf::HEADER_W-1:0];

  // How far the decoding has come: after this beat, and kept from the one before.
  logic [bf::LENGTH_W-1:0] position, kept_position;
  logic [bf::OUTPUTS_W-1:0] left, kept_left;
  logic [bf::WIDTH_W-1:0] column, kept_column;
  logic [bf::FANOUT_W-1:0] taken, kept_taken;
  logic [bf::OUTPUT_W-1:0] leader, kept_leader, index, kept_index;

  logic [BEAT_BITS-1:0] rest;
  logic [bf::GAP_W-1:0] width;
  logic [bf::OUTPUT_W-1:0] value;
  logic [bf::PORTS_W-1:0] next_routes;
  logic [bf::PORTS*bf::WIDTH_W-1:0] next_columns;
  logic [bf::PORTS*bf::OUTPUT_W-1:0] next_outputs;
  logic leads, whole, used, outside, reported;

  always @* begin
    if (bf::BEATS == 1 || beat == 0) begin
      {position, left} = {header_bits, record_outputs};
      {column, taken, leader, index} = '0;
    end else begin
      {position, left} = {kept_position, kept_left};
      {column, taken, leader, index} = {kept_column, kept_taken, kept_leader, kept_index};
    end
    next_routes = route ? bf::PORTS_W'(32'(left) > bf::PORTS ? bf::PORTS : 32'(left)) : '0;
    left = left - bf::OUTPUTS_W'(next_routes);
    rest = BEAT_BITS'(record >> position);
    outside = 1'b0;
    for (int port = 0; port < bf::PORTS; port++) begin
      used = port < next_routes;
      leads = taken == 0;
      whole = leads && (column == 0 || column == restart);
      width = whole ? bf::GAP_W'(bf::OUTPUT_FIELD) : leads ? leader_width : follower_width;
      value = rest[bf::OUTPUT_W-1:0] & ~({bf::OUTPUT_W{1'b1}} << width);
      index = whole ? value :
          (leads ? leader : index) + value + bf::OUTPUT_W'(bf::OUTPUT_FIELD > 0);
      if (leads) leader = index;
      next_columns[port*bf::WIDTH_W+:bf::WIDTH_W] = used ? column : '0;
      next_outputs[port*bf::OUTPUT_W+:bf::OUTPUT_W] = used ? index : '0;
      if (used && bf::COLS_W'(index) >= cols) outside = 1'b1;
      rest = rest >> width;
      position = position + bf::LENGTH_W'(width);
      taken = taken + 1'b1;
      if (taken == bf::FANOUT_W'(fanouts >> 32'(column) * bf::FANOUT_W)) begin
        taken  = '0;
        column = column + 1'b1;
      end
    end
  end

  assign bits_read = fetch ? bf::EVENT_W'(record_bits) : '0;
  assign fault = route && (header_broken || outside) && (fetch || !reported);

  always_ff @(posedge clk) begin
    if (fetch) held <= fetched;
    {kept_position, kept_left, kept_column} <= {position, left, column};
    {kept_taken, kept_leader, kept_index} <= {taken, leader, index};
    reported <= fault || reported && !fetch;
    routes <= next_routes;
    columns <= next_columns;
    outputs <= next_outputs;
    if (!rst_n) {routes, columns, outputs, reported} <= '0;
  end
endmodule
