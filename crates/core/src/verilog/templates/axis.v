
`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module @MODULE@ (
  input  wire clk,
  input  wire rst,
  input  wire [@IN_BITS@-1:0] s_axis_tdata,
  input  wire s_axis_tvalid,
  output wire s_axis_tready,@TLAST_PORT@
@ALARM_PORTS@  output reg  [@OUT_BITS@-1:0] m_axis_tdata,
  output reg  m_axis_tvalid,
  input  wire m_axis_tready,
  output reg  m_axis_tlast,
  output reg  @USER_RANGE@m_axis_tuser
);

  // Yosys's synth_xilinx can merge a chain of registers into a shift register that ignores their
  // enable, and so moves during a stall. It does not merge registers that are kept.
`ifdef FFTC_NO_WORKAROUNDS
  `define FFTC_KEEP
`elsif YOSYS
  `define FFTC_KEEP (* keep *)
`else
  `define FFTC_KEEP
`endif

  // A beat that the outputs cannot take goes into the skid register. While that is full the whole
  // core stands still, so no ready signal depends on the other within a cycle.
  reg skid_full;
  reg [@OUT_BITS@+@USER_BITS@:0] skid;
  wire enable = !skid_full || rst;
  wire in_ready = !skid_full && !rst, out_ready = !skid_full;
  wire out_valid, out_last, overflow;
  wire [@OUT_BITS@-1:0] out_tdata;

@INPUT@

  always @(posedge clk) begin
    if (!m_axis_tvalid || m_axis_tready) begin
      {m_axis_tuser, m_axis_tlast, m_axis_tdata} <= skid_full ? skid : {out_user, out_last, out_tdata};
      m_axis_tvalid <= skid_full || out_valid;
      skid_full <= 1'b0;
    end else if (out_ready) begin
      skid <= {out_user, out_last, out_tdata};
      skid_full <= out_valid;
    end
    if (rst) {m_axis_tvalid, skid_full} <= 2'b00;
  end

@BODY@

`undef FFTC_KEEP

endmodule

`default_nettype wire
