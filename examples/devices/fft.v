// A 16-point FFT with a bug in it: 16-bit words, one butterfly a clock, halving in each stage.
// Load 16 samples, wait for `done`, and read the outputs by `address`.

module fft (
  input clk,
  input load,
  input [3:0] address,
  input signed [15:0] in_re, in_im,
  output signed [15:0] out_re, out_im,
  output done
);
  reg signed [15:0] re [0:15], im [0:15];
  reg [5:0] count;

  // The bug: 1.0 does not fit, and 16'h8000 is -1.0. It should be 16'h7fff.
  wire [127:0] cosines = 128'h89be_a57e_cf04_0000_30fc_5a82_7642_8000;
  wire [127:0] sines = 128'hcf04_a57e_89be_8000_89be_a57e_cf04_0000;

  wire [1:0] stage = count[4:3];
  wire [3:0] half = 4'd1 << stage, j = {1'b0, count[2:0]} & (half - 4'd1);
  wire [3:0] top = (({1'b0, count[2:0]} - j) << 1) + j, bottom = top + half;
  wire [2:0] entry = j[2:0] << (2'd3 - stage);
  wire signed [15:0] c = cosines[16*entry +: 16], s = sines[16*entry +: 16];
  wire signed [31:0] t_re = (re[bottom] * c - im[bottom] * s) >>> 15;
  wire signed [31:0] t_im = (re[bottom] * s + im[bottom] * c) >>> 15;
  wire [3:0] reversed = {address[0], address[1], address[2], address[3]};

  always @(posedge clk)
    if (load) begin
      {re[reversed], im[reversed], count} <= {in_re, in_im, 6'd0};
    end else if (!done) begin
      re[top] <= 16'((32'(re[top]) + t_re) >>> 1);
      im[top] <= 16'((32'(im[top]) + t_im) >>> 1);
      re[bottom] <= 16'((32'(re[top]) - t_re) >>> 1);
      im[bottom] <= 16'((32'(im[top]) - t_im) >>> 1);
      count <= count + 6'd1;
    end

  assign {out_re, out_im, done} = {re[address], im[address], count[5]};
endmodule
