
`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module @MODULE@ (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
@INPUTS@,
  output wire out_valid,
@OUTPUTS@
);

@BODY@

endmodule

`default_nettype wire
