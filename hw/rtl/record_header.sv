// Reads the start of an OU's record in the output index table. Combinational. A field that is out
// of range is clamped, and sets `broken`.
module record_header (
    input  logic [             bf::HEADER_W-1:0] bits,
    output logic [              bf::WIDTH_W-1:0] columns,
    output logic [bf::OU_WIDTH*bf::FANOUT_W-1:0] fanouts,
    output logic [            bf::OUTPUTS_W-1:0] outputs,
    output logic [              bf::WIDTH_W-1:0] restart,  // The first single after pairs, or 0.
    output logic [                bf::GAP_W-1:0] leader_width,
    output logic [                bf::GAP_W-1:0] follower_width,
    output logic [             bf::LENGTH_W-1:0] header_bits,
    output logic [             bf::LENGTH_W-1:0] record_bits,
    output logic                                 broken
);
  logic [31:0] field, last_column, pairs;
  logic [bf::FANOUT_W-1:0] further;
  logic is_stored, has_followers;
  logic [bf::WIDTH_W-1:0] wholes, leaders;
  logic [bf::OUTPUTS_W-1:0] followers;
  logic [bf::HEADER_W+31:0] padded;

  assign padded = {32'b0, bits};
  always @* begin
    last_column = bf::low_bits(32'(padded), bf::COLUMNS_FIELD);
    broken = last_column >= bf::OU_WIDTH;
    columns = bf::WIDTH_W'(broken ? bf::OU_WIDTH : last_column + 1);

    // With a fan-out of 2 the pairs come first, and only their number is stored.
    pairs = bf::FANOUT == 2 ? bf::low_bits(32'(padded >> bf::COLUMNS_FIELD), bf::PAIRS_FIELD) : 0;
    if (pairs > 32'(columns)) broken = 1'b1;
    restart = pairs < 32'(columns) ? bf::WIDTH_W'(pairs) : '0;
    // Adding up the followers is the longest path, so nothing else waits for their number.
    followers = '0;
    has_followers = 1'b0;
    for (int column = 0; column < bf::OU_WIDTH; column++) begin
      field = 32'(padded >> (bf::COLUMNS_FIELD + column * bf::FANOUT_FIELD));
      field = bf::low_bits(field, bf::FANOUT_FIELD);
      if (bf::FANOUT == 2) field = column < pairs ? 1 : 0;
      is_stored = column <= last_column;
      if (!is_stored) field = 0;
      if (field >= bf::FANOUT) broken = 1'b1;
      further = bf::FANOUT_W'(field >= bf::FANOUT ? bf::FANOUT - 1 : field);
      fanouts[column*bf::FANOUT_W+:bf::FANOUT_W] = further + bf::FANOUT_W'(is_stored);
      followers = followers + bf::OUTPUTS_W'(further);
      has_followers = has_followers || further != 0;
    end
    outputs = followers + bf::OUTPUTS_W'(columns);
    header_bits = bf::LENGTH_W'(bf::COLUMNS_FIELD +
        (bf::FANOUT == 2 ? bf::PAIRS_FIELD : 32'(columns) * bf::FANOUT_FIELD));

    // A width is stored only if the record has a gap of that kind.
    wholes = bf::WIDTH_W'(restart != 0 ? 2 : 1);
    leaders = columns - wholes;
    field = leaders != 0 ? bf::low_bits(32'(padded >> header_bits), bf::OUTPUT_GAP_FIELD) : 0;
    if (field > bf::OUTPUT_FIELD) broken = 1'b1;
    leader_width = bf::GAP_W'(field > bf::OUTPUT_FIELD ? bf::OUTPUT_FIELD : field);
    if (leaders != 0) header_bits = header_bits + bf::LENGTH_W'(bf::OUTPUT_GAP_FIELD);
    field = has_followers ? bf::low_bits(32'(padded >> header_bits), bf::OUTPUT_GAP_FIELD) : 0;
    if (field > bf::OUTPUT_FIELD) broken = 1'b1;
    follower_width = bf::GAP_W'(field > bf::OUTPUT_FIELD ? bf::OUTPUT_FIELD : field);
    if (has_followers) header_bits = header_bits + bf::LENGTH_W'(bf::OUTPUT_GAP_FIELD);

    record_bits = header_bits + bf::LENGTH_W'(32'(wholes) * bf::OUTPUT_FIELD +
        32'(leaders) * 32'(leader_width) + 32'(followers) * 32'(follower_width));
  end
endmodule
