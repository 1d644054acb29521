// Carries a step's control bits down the CU beside its data. NAME_k is NAME, k cycles later:
// stage 1 feeds the DACs, 2 the crossbar, 3 the ADCs and the output decoder, 4 the shift-add.
module step_pipeline (
    input logic clk,
    input logic rst_n,

    input logic                   route,
    input logic                   convert,
    input logic                   fetch,
    input logic [            2:0] input_bit,
    input logic [ bf::BAND_W-1:0] band,
    input logic [ bf::LANE_W-1:0] lane,
    input logic [ bf::BEAT_W-1:0] beat,
    input logic [bf::WIDTH_W-1:0] columns,
    input logic [           31:0] record_address,

    output logic                   convert_1,
    output logic                   convert_2,
    output logic [ bf::BAND_W-1:0] band_2,
    output logic [ bf::LANE_W-1:0] lane_2,
    output logic [bf::WIDTH_W-1:0] columns_2,
    output logic                   convert_3,
    output logic [ bf::LANE_W-1:0] lane_3,
    output logic [bf::WIDTH_W-1:0] columns_3,
    output logic                   route_3,
    output logic                   fetch_3,
    output logic [ bf::BEAT_W-1:0] beat_3,
    output logic [           31:0] record_address_3,
    output logic                   route_4,
    output logic [            2:0] input_bit_4
);
  logic route_1, route_2, fetch_1, fetch_2;
  logic [2:0] input_bit_1, input_bit_2, input_bit_3;
  logic [bf::BAND_W-1:0] band_1;
  logic [bf::LANE_W-1:0] lane_1;
  logic [bf::BEAT_W-1:0] beat_1, beat_2;
  logic [bf::WIDTH_W-1:0] columns_1;
  logic [31:0] record_address_1, record_address_2;

  always_ff @(posedge clk) begin
    {route_4, route_3, route_2, route_1} <= rst_n ? {route_3, route_2, route_1, route} : '0;
    {convert_3, convert_2, convert_1} <= rst_n ? {convert_2, convert_1, convert} : '0;
    {fetch_3, fetch_2, fetch_1} <= rst_n ? {fetch_2, fetch_1, fetch} : '0;
    {input_bit_4, input_bit_3, input_bit_2, input_bit_1} <=
        rst_n ? {input_bit_3, input_bit_2, input_bit_1, input_bit} : '0;
    {band_2, band_1} <= rst_n ? {band_1, band} : '0;
    {lane_3, lane_2, lane_1} <= rst_n ? {lane_2, lane_1, lane} : '0;
    {beat_3, beat_2, beat_1} <= rst_n ? {beat_2, beat_1, beat} : '0;
    {columns_3, columns_2, columns_1} <= rst_n ? {columns_2, columns_1, columns} : '0;
    {record_address_3, record_address_2, record_address_1} <=
        rst_n ? {record_address_2, record_address_1, record_address} : '0;
  end
endmodule
