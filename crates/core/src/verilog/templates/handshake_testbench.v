// A self-checking testbench for @MODULE@, which stalls both sides. What it expects is what the
// simulator put out for the unfolded graph. Its random vectors come from seed @SEED@.
//
//   iverilog -o @MODULE@_tb @MODULE@_tb.v @MODULE@.v && vvp @MODULE@_tb
//
// It prints PASS, or else the mismatches, and then $fatal makes the exit status non-zero.

`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif

module @MODULE@_tb;
  localparam IN_PARTS = @IN_PARTS@, PARTS = @PARTS@;  // words in an input, and in an output
  localparam LANES = @LANES@, BEATS = @BEATS@, OUT_BEATS = @OUT_BEATS@, LATENCY = @LATENCY@;
  localparam IN_WIDTH = @IN_WIDTH@, IN_FIELD = @IN_FIELD@, IN_WORDS = LANES * IN_PARTS;
  localparam OUT_WIDTH = @OUT_WIDTH@, OUT_FIELD = @OUT_FIELD@, OUT_WORDS = LANES * PARTS;
  localparam FLAGS = @FLAGS@, EXPONENT_BITS = @EXPONENT_BITS@;
  // A core that works in place holds one vector at a time. It is reset every RESET_STEP cycles
  // into a vector.
  localparam IN_PLACE = @IN_PLACE@, RESET_STEP = @RESET_STEP@;
  // The first WHOLE frames have the right length. Any others are short or long.
  localparam FRAMES = @COUNT@, WHOLE = @WHOLE_COUNT@;
  // With no beat on either side for TIMEOUT cycles, the core has hung.
  localparam MOST_SHOWN = 20, TIMEOUT = LATENCY + BEATS + 200;

  reg clk = 0, rst, s_valid = 0, s_last, s_inverse, m_ready;
  reg [IN_WORDS*IN_FIELD-1:0] s_data;
  wire s_ready, m_valid, m_last;
  wire [OUT_WORDS*OUT_FIELD-1:0] m_data;
  wire [EXPONENT_BITS+FLAGS-1:0] m_user;

  // The samples of all vectors, each with its first part lowest. For each vector: whether it
  // overflows, whether it is for the inverse, its exponent, the beats in its frame, and its latency.
  reg [IN_PARTS*IN_WIDTH-1:0] a [0:FRAMES*LANES*BEATS-1];
  reg [PARTS*OUT_WIDTH-1:0] y [0:FRAMES*LANES*OUT_BEATS-1];
  reg overflows [0:FRAMES-1], inverses [0:FRAMES-1];
  reg [7:0] exponents [0:FRAMES-1];
  integer lengths [0:FRAMES-1], latencies [0:FRAMES-1];

  // Each side's count of frames, and its beat in the next. The source stops at `frames_to_send`.
  integer frames_in = 0, beat_in = 0, frames_out = 0, beat_out = 0, frames_to_send = 0;
  integer ticks = 0, idle = 0, checked = 0, mismatches = 0, seed = @GAP_SEED@, cycle;
  // While there are no stalls, each vector's first beat must come out on a given tick.
  reg is_timed = 0;
  integer due [0:FRAMES-1];
  // Whether each side has a beat on offer that was not taken in the last cycle.
  reg s_waits = 0, m_waits = 0;
@IF_ALARM@@ALARM_MONITOR@

  @MODULE@ dut (
    .clk(clk), .rst(rst),
@IF_ALARM@    .alarm_valid(alarm_valid), .alarm(alarm),
@CONNECTIONS@  );

  function chance(input integer percent);
    chance = {$random(seed)} % 100 < percent;
  endfunction

  // Comparing with !== makes an X or a Z a mismatch too.
  task compare(input [8*15-1:0] name, input [63:0] found, input [63:0] wanted);
    if (found !== wanted) begin
      mismatches = mismatches + 1;
      if (mismatches <= MOST_SHOWN)
        $display("tick %0d, vector %0d, beat %0d: %0s is %0h, not %0h", ticks, frames_out % FRAMES,
                 beat_out, name, found, wanted);
    end
  endtask

  // The next beat. Gaps, and the extra beats of a long frame, have random bits. In a gap
  // s_last is high, and must be ignored. So must s_inverse, on all but a frame's first beat.
  task offer(input is_valid);
    integer word;
    reg [IN_WIDTH-1:0] value;
    reg [IN_WORDS*IN_FIELD-1:0] data;
    begin
      for (word = 0; word < IN_WORDS; word = word + 1) begin
        if (is_valid && beat_in < BEATS)
          value = a[(frames_in % FRAMES * BEATS + beat_in) * LANES + word/IN_PARTS]
                   [word % IN_PARTS * IN_WIDTH +: IN_WIDTH];
        else value = {$random(seed), $random(seed)};
        data[word*IN_FIELD +: IN_FIELD] = {{8{PARTS > 1 && value[IN_WIDTH-1]}}, value};
      end
      {s_valid, s_data} = {is_valid, data};
      s_last = !is_valid || beat_in == lengths[frames_in % FRAMES] - 1;
      s_inverse = inverses[frames_in % FRAMES] == (is_valid && beat_in == 0);
    end
  endtask

  task check_beat;
    integer word, vector;
    reg [OUT_WIDTH-1:0] value;
    reg [OUT_FIELD-1:0] field;
    reg is_last;
    begin
      vector = frames_out % FRAMES;
      is_last = beat_out == OUT_BEATS - 1;
      compare("@LAST@", m_last, is_last);
      compare("@USER@", m_user[FLAGS-1:0], is_last ? {lengths[vector] != BEATS, overflows[vector]} : 0);
      compare("the exponent", m_user >> FLAGS, exponents[vector]);
      for (word = 0; word < OUT_WORDS; word = word + 1) begin
        value = y[(vector*OUT_BEATS + beat_out) * LANES + word/PARTS]
                 [word % PARTS * OUT_WIDTH +: OUT_WIDTH];
        field = {{8{PARTS > 1 && value[OUT_WIDTH-1]}}, value};
        compare(PARTS == 1 ? "a value" : word % 2 ? "an imag. part" : "a real part",
                m_data[word*OUT_FIELD +: OUT_FIELD], field);
      end
    end
  endtask

  // One clock cycle, in which each side stalls with the given chance in percent. A beat is checked in
  // every cycle in which it is on offer, so it may not change while it waits.
  task tick(input reset, input integer source_stalls, input integer sink_stalls);
    begin
      ticks = ticks + 1;
      idle = idle + 1;
      rst = reset;
      if (!s_waits) offer(frames_in < frames_to_send && !chance(source_stalls));
      // A sink may wait for a beat before it is ready; this one does if it stalls most of the time.
      m_ready = !chance(sink_stalls) && (sink_stalls <= 50 || m_waits);
      #4 if (ticks > 1) begin
        compare("@READY@", s_ready,
                !reset && (is_timed ? !IN_PLACE || frames_in == frames_out : s_ready === 1));
        if (frames_out >= frames_in + (beat_in > 0)) compare("@VALID@", m_valid, 0);
        else if (is_timed) compare("@VALID@", m_valid, ticks >= due[frames_out % FRAMES]);
        else compare("@VALID@", m_valid, m_waits || m_valid === 1);
        if (m_valid === 1) check_beat;
      end
      s_waits = s_valid && s_ready !== 1 && !reset;
      m_waits = m_valid === 1 && !m_ready && !reset;
      if (s_valid && s_ready === 1) begin
        idle = 0;
        if (beat_in == 0) due[frames_in % FRAMES] = ticks + latencies[frames_in % FRAMES];
@IF_ALARM@        if (beat_in == 0) expect_alarm(frames_in % FRAMES);
        beat_in = (beat_in + 1) % lengths[frames_in % FRAMES];
        if (beat_in == 0) frames_in = frames_in + 1;
      end
      if (m_valid === 1 && m_ready) begin
        idle = 0;
        beat_out = (beat_out + 1) % OUT_BEATS;
        if (beat_out == 0) {frames_out, checked} = {frames_out + 32'd1, checked + 32'd1};
      end
      #1 clk = 1;
      #5 clk = 0;
    end
  endtask

  // Sends `frames` frames and waits for their results, after which nothing more may come.
  task send(input integer frames, input integer source_stalls, input integer sink_stalls);
    begin
      frames_to_send = frames_in + frames;
      idle = 0;
      while ((frames_in < frames_to_send || frames_out < frames_to_send) && idle < TIMEOUT)
        tick(0, source_stalls, sink_stalls);
      compare("vectors pending", frames_to_send - frames_out, 0);
      is_timed = 0;
      repeat (3) tick(0, 0, 0);
    end
  endtask

  // Sends from frame `first` on, resets after `cycles` cycles, and sends a whole frame at once.
  task interrupt(input integer first, input integer cycles, input integer sink_stalls);
    begin
      frames_in = first;
      frames_out = first;
      frames_to_send = first + cycles + 1;
      repeat (cycles) tick(0, 0, sink_stalls);
      if (sink_stalls == 100) compare("@READY@", s_ready, 0);
      tick(1, 0, sink_stalls);
      {frames_in, frames_out, beat_in, beat_out} = {WHOLE - 32'd1, WHOLE - 32'd1, 64'd0};
      send(1, 0, 0);
    end
  endtask

  initial begin
    // One cycle of reset is enough.
    #1 tick(1, 0, 0);
    // With no stalls, the beats of a vector go in and come out in consecutive cycles.
    is_timed = 1;
    send(WHOLE, 0, 0);
    // Any frames of the wrong length, and a whole one after them; then all, with stalls.
    send(FRAMES - WHOLE + 1, 0, 0);
    send(FRAMES, 30, 30);
    send(2, 60, 0);
    send(2, 0, 70);
    // Resets: of a core that is full and stands still, during padding, and during dropping.
    interrupt(0, LATENCY + 3, 100);
    interrupt(WHOLE, BEATS / 2, 0);
    interrupt(FRAMES - 1, BEATS + BEATS / 2, 0);
    for (cycle = 1; IN_PLACE && cycle <= LATENCY + OUT_BEATS; cycle = cycle + RESET_STEP)
      interrupt(cycle % WHOLE, LATENCY + OUT_BEATS - cycle, 0);
@IF_ALARM@    finish_alarms;
    if (mismatches != 0) $fatal(1, "FAIL: %0d mismatches", mismatches);
    else $display("PASS: %0d vectors in %0d ticks", checked, ticks);
    $finish;
  end

@VECTORS@endmodule
