  localparam W = @WIDTH@;
  localparam [W:0] M = @MODULUS@;

  // The residue of x, which is below 2M.
  function [W-1:0] mod_reduce(input [W:0] x);
    reg [W:0] less;
    begin
      less = x - M;
      mod_reduce = less[W] ? x[W-1:0] : less[W-1:0];
    end
  endfunction

