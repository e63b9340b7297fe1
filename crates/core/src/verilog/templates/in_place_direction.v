
  // The last cycle of loading in which the counter is 0 is that of the first sample.
  reg is_inverse;
  always @(posedge clk) if (in_ready && ~|count) is_inverse <= inverse;
