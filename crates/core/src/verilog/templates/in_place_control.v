  // One bit of `phase` is high:@PHASE_LIST@
  // In each phase the counter runs once, and the next begins when the last result is being written.
  reg [@PHASES@-1:0] phase;
  reg [@BITS@-1:0] count;
  reg running;
  wire phase_ends;

  // The words of one tick differ in these bits of their positions, so the counter skips them.
  wire [@BITS@-1:0] varying = @VARYING@;
  wire [@BITS@-1:0] last_count = @LAST_COUNT@;
  wire is_last = (count | varying) == last_count;
  wire counts = running && (in_valid || !phase[0]);
  assign in_ready = phase[0] && running && !rst;

  // An output that is not taken stops the registers from the counter to the port.
  wire enable = !out_valid || out_ready || rst;
  wire vector_leaves = out_last && out_ready;
@DIRECTION@
  always @(posedge clk) if (enable) begin
    if (counts) count <= is_last ? @BITS@'d0 : ((count | varying) + @BITS@'d1) & ~varying;
    running <= phase_ends || running && !(counts && is_last);
    if (phase_ends) phase <= @NEXT_PHASE@;
    if (rst) {phase, count, running} <= {@PHASES@'d1, @BITS@'d0, 1'b1};
  end
