// Makes a device of fft.v: skip the header, read a sample from each row, and print a row for each
// output. The rows hold fractions, so a word is 32768 times its sample.

module wrapper;
  localparam STDIN = 32'h8000_0000;
  reg clk = 0, load = 1;
  reg [3:0] address = 0;
  reg signed [15:0] in_re, in_im;
  wire signed [15:0] out_re, out_im;
  wire done;
  reg [63:0] header;
  real re, im;

  fft core (.*);

  task tick;
    begin
      #1 clk = 1;
      #1 clk = 0;
    end
  endtask

  initial
    if ($fscanf(STDIN, "%s", header) == 1)
      while ($fscanf(STDIN, "%f,%f", re, im) == 2) begin
        in_re = $rtoi(re * 32768);
        in_im = $rtoi(im * 32768);
        tick;
        address = address + 1;
        if (address == 0) begin
          load = 0;
          while (!done) tick;
          repeat (16) begin
            #1 $display("%.15f,%.15f", out_re / 32768.0, out_im / 32768.0);
            address = address + 1;
          end
          load = 1;
        end
      end
endmodule
