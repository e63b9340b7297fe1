  // Whether a checksum's magnitude is above the threshold. Only parts that are small are squared.
  function exceeds(input signed [@WIDTH@-1:0] re, input signed [@WIDTH@-1:0] im);
    reg signed [2*@BITS@-1:0] re_squared, im_squared;
    begin
      re_squared = $signed(re[@BITS@-1:0]) * $signed(re[@BITS@-1:0]);
      im_squared = $signed(im[@BITS@-1:0]) * $signed(im[@BITS@-1:0]);
      exceeds = |re[@WIDTH@-1:@BITS@-1] && ~&re[@WIDTH@-1:@BITS@-1]
        || |im[@WIDTH@-1:@BITS@-1] && ~&im[@WIDTH@-1:@BITS@-1]
        || $unsigned(`FFTC_BARRIER(re_squared) + `FFTC_BARRIER(im_squared)) > @SQUARE@;
    end
  endfunction

