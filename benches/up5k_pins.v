// An in-place core on the few pins of an iCE40 UP5K. Every port has a register, so that the clock
// rate covers the paths through the ports. The inputs are shifted in, and the outputs shifted out.
// fpga.py defines PORTS as the core's connections to `inputs` and `outputs`.
module pins (
  input  wire clk,
  input  wire serial_in,
  input  wire capture,
  output wire serial_out
);
  reg [`INPUT_BITS-1:0] inputs;
  wire [`OUTPUT_BITS-1:0] outputs;
  reg [`OUTPUT_BITS-1:0] captured;

  core dut (.clk(clk), `PORTS);

  always @(posedge clk) begin
    inputs <= {inputs, serial_in};
    captured <= capture ? outputs : captured >> 1;
  end
  assign serial_out = captured[0];
endmodule
