  function [W-1:0] mod_subtract(input [W-1:0] u, input [W-1:0] v);
    reg [W:0] difference;
    begin
      difference = {1'b0, u} - {1'b0, v};
      mod_subtract = difference[W] ? difference[W-1:0] + M[W-1:0] : difference[W-1:0];
    end
  endfunction

