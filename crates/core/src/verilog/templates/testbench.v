// A self-checking testbench for @MODULE@. What it expects on each tick is what the simulator put
// out. Its random vectors come from seed @SEED@.
//
//   iverilog -o @MODULE@_tb @MODULE@_tb.v @MODULE@.v && vvp @MODULE@_tb
//
// It prints PASS, or else the mismatches, and then $fatal makes the exit status non-zero.

`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif

module @MODULE@_tb;
  localparam PARTS = @PARTS@;  // words in a sample
  localparam INPUTS = @INPUTS@, IN_WIDTH = @IN_WIDTH@, IN_BUS = INPUTS * IN_WIDTH;
  localparam OUTPUTS = @OUTPUTS@, OUT_WIDTH = @OUT_WIDTH@, OUT_BUS = OUTPUTS * OUT_WIDTH;
  localparam VECTORS = @COUNT@, NONE = -1, MOST_SHOWN = 20;
  localparam RUN = 1'b0, RESET = 1'b1;

  reg clk = 0, rst, in_valid;
  reg [PARTS*IN_BUS-1:0] in_words, given [0:VECTORS-1];
  reg [PARTS*OUT_BUS-1:0] expected [0:VECTORS-1];
  wire out_valid;
  wire [PARTS*OUT_BUS-1:0] out_words;
  integer ticks = 0, checked = 0, mismatches = 0;
@IF_ALARM@@ALARM_MONITOR@

  @MODULE@ dut (
    .clk(clk), .rst(rst), .in_valid(in_valid), .out_valid(out_valid),
@IF_ALARM@    .alarm_valid(alarm_valid), .alarm(alarm),
    @IN_PORTS@,
    @OUT_PORTS@
  );

  // Comparing with !== makes an X or a Z a mismatch too.
  task check(input integer vector);
    integer w;
    reg [OUT_WIDTH-1:0] found, wanted;
    begin
      checked = checked + 1;
      for (w = 0; w < PARTS * OUTPUTS; w = w + 1) begin
        found = out_words[w*OUT_WIDTH +: OUT_WIDTH];
        wanted = expected[vector][w*OUT_WIDTH +: OUT_WIDTH];
        if (found !== wanted) begin
          mismatches = mismatches + 1;
          if (mismatches <= MOST_SHOWN)
            $display("tick %0d, vector %0d: the %0s of y%0d is %h, not %h", ticks, vector,
                     PARTS == 1 ? "value" : w < OUTPUTS ? "real part" : "imaginary part",
                     w % OUTPUTS, found, wanted);
        end
      end
    end
  endtask

  // One clock cycle: offers a vector or NONE, and after the edge expects a vector or NONE.
  task tick(input reset, input integer offered, input integer due);
    begin
      ticks = ticks + 1;
      rst = reset;
      in_valid = offered != NONE;
      in_words = offered != NONE ? given[offered] : {(PARTS*INPUTS){{IN_WIDTH{1'bx}}}};
@IF_ALARM@      if (in_valid) expect_alarm(offered);
      #5 clk = 1;
      #4 if (out_valid !== (due != NONE)) begin
        mismatches = mismatches + 1;
        if (mismatches <= MOST_SHOWN)
          $display("tick %0d: out_valid is %b, not %b", ticks, out_valid, due != NONE);
      end
      if (due != NONE) check(due);
      #1 clk = 0;
    end
  endtask

  initial begin
    load;
@SCRIPT@
@IF_ALARM@    finish_alarms;
    if (mismatches != 0) $fatal(1, "FAIL: %0d mismatches", mismatches);
    else $display("PASS: %0d vectors in %0d ticks", checked, ticks);
    $finish;
  end

  // Corners first, then random vectors. Each lists its last word first, imaginary before real.
  task load;
  begin
@VECTORS@  end
  endtask
endmodule
