  // A pass shifts its sums by one bit if a result of the pass before was outside a quarter of the
  // range, and by two if one was outside half. Products by powers of two are added at the end.
  reg phase_starts, past_quarter, past_half;
  reg [@BITS@-1:0] exponent;
  wire [1:0] next_shift = {past_half, past_quarter && !past_half};
  assign out_exponent = exponent;

  always @(posedge clk) begin
    phase_starts <= phase_ends;
    past_quarter <= past_quarter || @PAST_QUARTER@;
    past_half <= past_half || @PAST_HALF@;
    if (phase_starts && @ADDING@) begin
      shift <= next_shift;
      exponent <= exponent + {{(@BITS@-2){1'b0}}, next_shift};
      {past_quarter, past_half} <= 2'b00;
    end
    if (phase_starts && @UNLOADING@) exponent <= exponent + (@CONSTANT@);
    if (rst || vector_leaves) {past_quarter, past_half, exponent} <= 0;
  end
