  function [W-1:0] mod_add(input [W-1:0] u, input [W-1:0] v);
    mod_add = mod_reduce({1'b0, u} + {1'b0, v});
  endfunction

