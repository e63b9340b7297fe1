// Runs probe.hex through the healthy gates and then through each mutant, into out0.hex, out1.hex
// and so on. The capital words are macros, set on the command line.

module mutants;
  reg clk = 0, rst, in_valid;
  reg [15:0] mutant;
  reg [`LANES*`IN_WIDTH-1:0] in_re, in_im, re, im;
  wire [`LANES*`OUT_WIDTH-1:0] out_re, out_im;
  wire out_valid;
  reg [`IN_WIDTH-1:0] probe [0:2*`LANES*`BEATS-1];
  reg [8*16-1:0] name;
  integer out, tick, k;

  core core (
    .clk(clk), .rst(rst), .mutant(mutant), .in_valid(in_valid), .in_re(in_re), .in_im(in_im),
    .out_valid(out_valid), .out_re(out_re), .out_im(out_im)
  );

  initial begin
    $readmemh("probe.hex", probe);
    for (mutant = 0; mutant <= `MUTANTS; mutant = mutant + 1) begin
      $sformat(name, "out%0d.hex", mutant);
      out = $fopen(name);
      for (tick = -1; tick < `BEATS + `LATENCY; tick = tick + 1) begin
        rst = tick < 0;
        in_valid = 0 <= tick && tick < `BEATS;
        for (k = 0; in_valid && k < `LANES; k = k + 1) begin
          re[k*`IN_WIDTH +: `IN_WIDTH] = probe[2*(tick*`LANES + k)];
          im[k*`IN_WIDTH +: `IN_WIDTH] = probe[2*(tick*`LANES + k) + 1];
        end
        {in_re, in_im} = {re, im};
        #1 for (k = 0; !rst && out_valid && k < `LANES; k = k + 1)
          $fdisplay(out, "%h %h", out_re[k*`OUT_WIDTH +: `OUT_WIDTH], out_im[k*`OUT_WIDTH +: `OUT_WIDTH]);
        clk = 1;
        #1 clk = 0;
      end
      $fclose(out);
    end
    $finish;
  end
endmodule
