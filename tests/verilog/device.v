// Feeds the vectors of probe.hex to a complex core with one unit forced to zero, and writes what
// comes out to out.hex. The capital words are macros, set on the command line.

`timescale 1ns / 1ps

module device;
  reg clk = 0, rst = 1, in_valid = 0;
  reg [`N*`IN_WIDTH-1:0] in_re, in_im;
  wire [`N*`OUT_WIDTH-1:0] out_re, out_im;
  wire out_valid;
  reg [`IN_WIDTH-1:0] probe [0:2*`N*`VECTORS-1];
  reg [`N*`IN_WIDTH-1:0] re, im;
  integer out, tick, k;

  dut dut (
    .clk(clk), .rst(rst), .in_valid(in_valid), .in_re(in_re), .in_im(in_im),
    .out_valid(out_valid), .out_re(out_re), .out_im(out_im)
  );

  initial begin
    force dut.`DEAD_RE = 0;
    force dut.`DEAD_IM = 0;
    $readmemh("probe.hex", probe);
    out = $fopen("out.hex");
    #1 clk = 1;
    #1 {clk, rst} = 0;
    for (tick = 0; tick < `VECTORS + `LATENCY; tick = tick + 1) begin
      in_valid = tick < `VECTORS;
      for (k = 0; in_valid && k < `N; k = k + 1) begin
        re[k*`IN_WIDTH +: `IN_WIDTH] = probe[2*(tick*`N + k)];
        im[k*`IN_WIDTH +: `IN_WIDTH] = probe[2*(tick*`N + k) + 1];
      end
      {in_re, in_im} = {re, im};
      #1 clk = 1;
      #1 clk = 0;
      for (k = 0; out_valid && k < `N; k = k + 1)
        $fdisplay(out, "%h %h", out_re[k*`OUT_WIDTH +: `OUT_WIDTH],
                  out_im[k*`OUT_WIDTH +: `OUT_WIDTH]);
    end
    $fclose(out);
  end
endmodule
