// Runs the vectors of probe.hex through a core once for each trial, and writes what comes out to
// out.hex. flips.v flips bits of the core. The capital words are macros, set on the command line.

`timescale 1ns / 1ps

module upsets;
  reg clk = 0, rst, in_valid;
  reg [`PARTS*`LANES*`IN_WIDTH-1:0] in_words, words;
  wire [`PARTS*`OUT_LANES*`OUT_WIDTH-1:0] out_words;
  wire in_ready, out_valid, alarm_valid, alarm;
  wire signed [7:0] out_exponent;
  reg [`IN_WIDTH-1:0] probe [0:`PARTS*`LANES*`BEATS-1];
  reg signed [`OUT_WIDTH-1:0] re, im;
  integer out, checks, trial, tick, sent, k;

  dut dut (
    .clk(clk), .rst(rst), .in_valid(in_valid), .out_valid(out_valid),
`ifdef IN_PLACE
    .in_ready(in_ready), .out_ready(1'b1),
`endif
`ifdef EXPONENT
    .out_exponent(out_exponent),
`endif
`ifdef CHECKSUM
    .alarm_valid(alarm_valid), .alarm(alarm),
`endif
`ifdef COMPLEX
    .in_re(in_words[0 +: `LANES*`IN_WIDTH]),
`ifndef REAL
    .in_im(in_words[`LANES*`IN_WIDTH +: `LANES*`IN_WIDTH]),
`endif
    .out_re(out_words[0 +: `OUT_LANES*`OUT_WIDTH]),
    .out_im(out_words[`OUT_LANES*`OUT_WIDTH +: `OUT_LANES*`OUT_WIDTH])
`else
    .in_data(in_words), .out_data(out_words)
`endif
  );

  initial begin
    $readmemh("probe.hex", probe);
    out = $fopen("out.hex");
    checks = $fopen("alarms.txt");
    for (trial = 0; trial < `TRIALS; trial = trial + 1) begin
      {rst, in_valid, sent} = {2'b10, 32'd0};
      #5 clk = 1;
      #5 {clk, rst} = 0;
      for (tick = 1; tick <= `TICKS; tick = tick + 1) begin
        #1 in_valid = sent < `BEATS && in_ready !== 1'b0;
        for (k = 0; in_valid && k < `PARTS*`LANES; k = k + 1)
          words[(k % `PARTS * `LANES + k / `PARTS) * `IN_WIDTH +: `IN_WIDTH] = probe[sent*`PARTS*`LANES + k];
        in_words = words;
        sent = sent + in_valid;
`include "flips.v"
        #3 for (k = 0; out_valid && k < `PARTS*`OUT_LANES; k = k + 1)
          $fdisplay(out, "%0h", out_words[(k % `PARTS * `OUT_LANES + k / `PARTS) * `OUT_WIDTH +: `OUT_WIDTH]);
`ifdef EXPONENT
        if (dut.out_last) $fdisplay(checks, "%0d", out_exponent);
`endif
`ifdef CHECKSUM
        // A folded core has the checksum a tick before its result, and a parallel core has both at once.
        if (!`IS_FOLDED) {re, im} = {`CHECKSUM};
        if (alarm_valid) $fdisplay(checks, "%0d %0d %0d %0d", re, im, tick, alarm);
        {re, im} = {`CHECKSUM};
`endif
        #1 clk = 1;
        #5 clk = 0;
      end
      $fdisplay(out, "end");
      $fdisplay(checks, "end");
    end
    $fclose(out);
    $fclose(checks);
    $finish;
  end
endmodule
