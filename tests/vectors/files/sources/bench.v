// Plays eight samples through a register, with a stall, and then two at a time.
`timescale 1ns / 1ps
module stage (input clk, input in_valid, input [15:0] in_re, in_im,
              output reg out_valid, output reg [15:0] out_re, out_im);
  always @(posedge clk) {out_valid, out_re, out_im} <= {in_valid, in_re, in_im};
endmodule

module bench;
  localparam [127:0] RE = {16'd4242, -16'd1, 16'd0, 16'd32767, -16'd32768, 16'd6789, -16'd345, 16'd1200};
  localparam [127:0] IM = {-16'd4243, 16'd77, 16'd31000, -16'd2048, 16'd15, -16'd9876, 16'd207, -16'd500};
  reg clk = 0, in_valid = 0, pair_valid = 0;
  reg [15:0] in_re, in_im;
  reg [31:0] pair_re, pair_im, memory[0:7];
  reg [47:0] tdata;
  wire out_valid;
  wire [15:0] out_re, out_im;
  real level;
  integer k, file, wide_re, wide_im;
  stage dut (clk, in_valid, in_re, in_im, out_valid, out_re, out_im);
  always #5 clk = !clk;

  initial begin
    $dumpfile("dump.vcd");
    $dumpvars;
    file = $fopen("printed.txt");
    repeat (2) @(negedge clk);
    for (k = 0; k < 8; k = k + 1) begin
      if (k == 3) begin
        in_valid = 0;
        pair_valid = 0;
        @(negedge clk);
      end
      {in_valid, in_re, in_im} = {1'b1, RE[16*k+:16], IM[16*k+:16]};
      {pair_valid, pair_re, pair_im} = {!k[0], RE[32*(k/2)+:32], IM[32*(k/2)+:32]};
      wide_re = $signed(in_re);
      wide_im = $signed(in_im);
      tdata = {wide_im[23:0], wide_re[23:0]};
      level = wide_re / 4.0;
      memory[k] = {in_re, in_im};
      $fdisplay(file, "%0h %0h // sample %0d", in_re, in_im, k);
      @(negedge clk);
    end
    in_valid = 0;
    repeat (2) @(negedge clk);
    $writememh("memory.mem", memory);
    $finish;
  end
endmodule
