// Feeds the words of probe.hex to a folded core, and writes the words that come out to out.hex.
// fault.v breaks the core. The capital words are macros, set on the command line.

`timescale 1ns / 1ps

module rig;
  reg clk = 0, rst = 1, in_valid = 0;
  reg [`PARTS*`LANES*`IN_WIDTH-1:0] in_words, words;
  wire [`PARTS*`LANES*`OUT_WIDTH-1:0] out_words;
  wire in_ready, out_valid, out_last, overflow;
  reg [`IN_WIDTH-1:0] probe [0:`PARTS*`LANES*`BEATS-1];
  integer out, sent = 0, received = 0, k, seed = 1;

  dut dut (
    .clk(clk), .rst(rst), .in_valid(in_valid),
    .out_valid(out_valid), .out_last(out_last), .overflow(overflow),
`ifdef IN_PLACE
    .in_ready(in_ready), .out_ready(1'b1),
`endif
`ifdef COMPLEX
    .in_re(in_words[0 +: `LANES*`IN_WIDTH]),
`ifndef REAL
    .in_im(in_words[`LANES*`IN_WIDTH +: `LANES*`IN_WIDTH]),
`endif
    .out_re(out_words[0 +: `LANES*`OUT_WIDTH]), .out_im(out_words[`LANES*`OUT_WIDTH +: `LANES*`OUT_WIDTH])
`else
    .in_data(in_words), .out_data(out_words)
`endif
  );

`include "fault.v"

  // After the reset, tick t runs from 10t to 10t + 10 ns, and the clock rises halfway.
  initial begin
    $readmemh("probe.hex", probe);
    out = $fopen("out.hex");
    #5 clk = 1;
    #5 {clk, rst} = 0;
    while (received < `OUT_BEATS) begin
      #0 in_valid = sent < `BEATS && in_ready !== 1'b0 && {$random(seed)} % 100 >= `GAPS;
      for (k = 0; in_valid && k < `PARTS*`LANES; k = k + 1)
        words[(k % `PARTS * `LANES + k / `PARTS) * `IN_WIDTH +: `IN_WIDTH] = probe[sent*`PARTS*`LANES + k];
      in_words = words;
      sent = sent + in_valid;
      #4 for (k = 0; out_valid && k < `PARTS*`LANES; k = k + 1)
        $fdisplay(out, "%0h", out_words[(k % `PARTS * `LANES + k / `PARTS) * `OUT_WIDTH +: `OUT_WIDTH]);
      received = received + out_valid;
      #1 clk = 1;
      #5 clk = 0;
    end
    $fclose(out);
    $finish;
  end
endmodule
