
`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module @MODULE@ (
  input  wire clk,
  input  wire rst,
  input  wire [@IN_BITS@-1:0] s_axis_tdata,
  input  wire s_axis_tvalid,
  output wire s_axis_tready,@TLAST_PORT@@INVERSE_PORT@
@ALARM_PORTS@  output wire [@OUT_BITS@-1:0] m_axis_tdata,
  output wire m_axis_tvalid,
  input  wire m_axis_tready,
  output wire m_axis_tlast,
  output wire @USER_RANGE@m_axis_tuser
);

  wire in_ready, out_valid, out_last, overflow;
  wire out_ready = m_axis_tready;
  wire [@OUT_BITS@-1:0] out_tdata;@EXPONENT@

@INPUT@

  assign {m_axis_tvalid, m_axis_tlast, m_axis_tdata} = {out_valid, out_last, out_tdata};
  assign m_axis_tuser = @USER@;

@BODY@

endmodule

`default_nettype wire
