// A self-checking testbench for @MODULE@. What it expects is what the simulator put out for the
// unfolded graph. Its random vectors come from seed @SEED@.
//
//   iverilog -o @MODULE@_tb @MODULE@_tb.v @MODULE@.v && vvp @MODULE@_tb
//
// It prints PASS, or else the mismatches, and then $fatal makes the exit status non-zero.

`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif

module @MODULE@_tb;
  localparam PARTS = @PARTS@;  // words in a sample
  localparam LANES = @LANES@, BEATS = @BEATS@, SAMPLES = LANES * BEATS, LATENCY = @LATENCY@;
  localparam IN_WIDTH = @IN_WIDTH@, IN_BUS = LANES * IN_WIDTH;
  localparam OUT_WIDTH = @OUT_WIDTH@, OUT_BUS = LANES * OUT_WIDTH;
  localparam VECTORS = @COUNT@, NONE = -1, MOST_SHOWN = 20;

  reg clk = 0, rst, in_valid;
  reg [PARTS*IN_BUS-1:0] in_words;
  wire out_valid, out_last, overflow;
  wire [PARTS*OUT_BUS-1:0] out_words;

  // The samples of all vectors, each with its first part lowest, and which vectors overflow.
  reg [PARTS*IN_WIDTH-1:0] a [0:VECTORS*SAMPLES-1];
  reg [PARTS*OUT_WIDTH-1:0] y [0:VECTORS*SAMPLES-1];
  reg overflows [0:VECTORS-1];

  // Vectors take turns, so a count of beats says which one is next, on either side.
  integer beats_in = 0, beats_out = 0, ticks = 0, checked = 0, mismatches = 0, seed = @GAP_SEED@;
  // While there are no gaps: the tick on which the next beat must come out.
  integer due = NONE;
@IF_ALARM@@ALARM_MONITOR@

  @MODULE@ dut (
    .clk(clk), .rst(rst), .in_valid(in_valid),
    .out_valid(out_valid), .out_last(out_last), .overflow(overflow),
@IF_ALARM@    .alarm_valid(alarm_valid), .alarm(alarm),
    @IN_PORTS@,
    @OUT_PORTS@
  );

  // Comparing with !== makes an X or a Z a mismatch too.
  task expect_flag(input [8*9-1:0] name, input found, input wanted);
    if (found !== wanted) begin
      mismatches = mismatches + 1;
      if (mismatches <= MOST_SHOWN) $display("tick %0d: %0s is %b, not %b", ticks, name, found, wanted);
    end
  endtask

  task check_beat;
    integer lane, part, k, vector;
    reg [OUT_WIDTH-1:0] found, wanted;
    reg is_last;
    begin
      vector = beats_out / BEATS % VECTORS;
      is_last = beats_out % BEATS == BEATS - 1;
      expect_flag("out_last", out_last, is_last);
      expect_flag("overflow", overflow, is_last && overflows[vector]);
      for (lane = 0; lane < LANES; lane = lane + 1)
        for (part = 0; part < PARTS; part = part + 1) begin
          k = beats_out % BEATS * LANES + lane;
          found = out_words[part*OUT_BUS + lane*OUT_WIDTH +: OUT_WIDTH];
          wanted = y[vector*SAMPLES + k][part*OUT_WIDTH +: OUT_WIDTH];
          if (found !== wanted) begin
            mismatches = mismatches + 1;
            if (mismatches <= MOST_SHOWN)
              $display("tick %0d, vector %0d: the %0s of y%0d is %h, not %h", ticks, vector,
                       PARTS == 1 ? "value" : part == 0 ? "real part" : "imaginary part",
                       k, found, wanted);
          end
        end
      beats_out = beats_out + 1;
      if (is_last) checked = checked + 1;
    end
  endtask

  // One clock cycle: offers the next beat or unknown bits, and checks the outputs before the edge.
  task tick(input reset, input offer);
    integer lane, part;
    reg [PARTS*IN_BUS-1:0] words;
    begin
      ticks = ticks + 1;
      for (lane = 0; lane < LANES; lane = lane + 1)
        for (part = 0; part < PARTS; part = part + 1)
          words[part*IN_BUS + lane*IN_WIDTH +: IN_WIDTH] = !offer ? {IN_WIDTH{1'bx}}
            : a[beats_in % (VECTORS*BEATS) * LANES + lane][part*IN_WIDTH +: IN_WIDTH];
      {rst, in_valid, in_words} = {reset, offer, words};
      #4 if (ticks > 1) begin
        if (beats_out == beats_in) expect_flag("out_valid", out_valid, 0);
        else if (due != NONE) expect_flag("out_valid", out_valid, ticks >= due);
        else expect_flag("out_valid", out_valid, out_valid === 1);
        if (out_valid === 1) check_beat;
        else expect_flag("out_last", out_last, 0);
      end
@IF_ALARM@      if (offer && beats_in % BEATS == 0) expect_alarm(beats_in / BEATS % VECTORS);
      if (offer) beats_in = beats_in + 1;
      if (reset) begin
        beats_in = (beats_in + BEATS - 1) / BEATS * BEATS;
        beats_out = beats_in;
      end
      #1 clk = 1;
      #5 clk = 0;
    end
  endtask

  // So many beats, each after gaps that come `percent` times in a hundred.
  task send(input integer beats, input integer percent);
    begin
      due = percent == 0 ? ticks + 1 + LATENCY : NONE;
      repeat (beats) begin
        while ({$random(seed)} % 100 < percent) tick(0, 0);
        tick(0, 1);
      end
    end
  endtask

  // The last beat out is never more than the latency behind the last beat in.
  task drain;
    begin
      repeat (LATENCY) tick(0, 0);
      expect_flag("finished", beats_out == beats_in, 1);
      tick(0, 0);
    end
  endtask

  // A reset after so many beats, with another on offer, and a vector straight after it.
  task interrupt(input integer beats);
    begin
      send(beats, 0);
      tick(1, 1);
      send(BEATS, 0);
      drain;
    end
  endtask

  initial begin
    // One cycle of reset is enough.
    #1 tick(1, 0);
    // Every vector, back to back; then with a few gaps, and with many.
    send(VECTORS * BEATS, 0);
    drain;
    send(3 * BEATS, 10);
    send(2 * BEATS, 60);
    drain;
    interrupt(BEATS / 2);
    interrupt(LATENCY / 2 + 1);
    interrupt(LATENCY + BEATS / 3);
@IF_ALARM@    finish_alarms;
    if (mismatches != 0) $fatal(1, "FAIL: %0d mismatches", mismatches);
    else $display("PASS: %0d vectors in %0d ticks", checked, ticks);
    $finish;
  end

@VECTORS@endmodule
