  // Keeps the low bits.
  function signed [@TO@-1:0] @NAME@(input signed [@FROM@-1:0] exact);
    reg [@LOST@-1:0] unused_bits;
    {unused_bits, @NAME@} = exact;
  endfunction

