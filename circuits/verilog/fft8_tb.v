// A self-checking testbench for fft8. What it expects on each tick is what the simulator put
// out. Its random vectors come from seed 0.
//
//   iverilog -o fft8_tb fft8_tb.v fft8.v && vvp fft8_tb
//
// It prints PASS, or else the mismatches, and then $fatal makes the exit status non-zero.

`ifndef FFTC_NO_TIMESCALE
`timescale 1ns / 1ps
`endif

module fft8_tb;
  localparam PARTS = 2;  // words in a sample
  localparam INPUTS = 8, IN_WIDTH = 16, IN_BUS = INPUTS * IN_WIDTH;
  localparam OUTPUTS = 8, OUT_WIDTH = 20, OUT_BUS = OUTPUTS * OUT_WIDTH;
  localparam VECTORS = 24, NONE = -1, MOST_SHOWN = 20;
  localparam RUN = 1'b0, RESET = 1'b1;

  reg clk = 0, rst, in_valid;
  reg [PARTS*IN_BUS-1:0] in_words, given [0:VECTORS-1];
  reg [PARTS*OUT_BUS-1:0] expected [0:VECTORS-1];
  wire out_valid;
  wire [PARTS*OUT_BUS-1:0] out_words;
  integer ticks = 0, checked = 0, mismatches = 0;

  fft8 dut (
    .clk(clk), .rst(rst), .in_valid(in_valid), .out_valid(out_valid),
    .in_re(in_words[0*IN_BUS +: IN_BUS]), .in_im(in_words[1*IN_BUS +: IN_BUS]),
    .out_re(out_words[0*OUT_BUS +: OUT_BUS]), .out_im(out_words[1*OUT_BUS +: OUT_BUS])
  );

  // Comparing with !== makes an X or a Z a mismatch too.
  task check(input integer vector);
    integer w;
    reg [OUT_WIDTH-1:0] found, wanted;
    begin
      checked = checked + 1;
      for (w = 0; w < PARTS * OUTPUTS; w = w + 1) begin
        found = out_words[w*OUT_WIDTH +: OUT_WIDTH];
        wanted = expected[vector][w*OUT_WIDTH +: OUT_WIDTH];
        if (found !== wanted) begin
          mismatches = mismatches + 1;
          if (mismatches <= MOST_SHOWN)
            $display("tick %0d, vector %0d: the %0s of y%0d is %h, not %h", ticks, vector,
                     PARTS == 1 ? "value" : w < OUTPUTS ? "real part" : "imaginary part",
                     w % OUTPUTS, found, wanted);
        end
      end
    end
  endtask

  // One clock cycle: offers a vector or NONE, and after the edge expects a vector or NONE.
  task tick(input reset, input integer offered, input integer due);
    begin
      ticks = ticks + 1;
      rst = reset;
      in_valid = offered != NONE;
      in_words = offered != NONE ? given[offered] : {(PARTS*INPUTS){{IN_WIDTH{1'bx}}}};
      #5 clk = 1;
      #4 if (out_valid !== (due != NONE)) begin
        mismatches = mismatches + 1;
        if (mismatches <= MOST_SHOWN)
          $display("tick %0d: out_valid is %b, not %b", ticks, out_valid, due != NONE);
      end
      if (due != NONE) check(due);
      #1 clk = 0;
    end
  endtask

  initial begin
    load;
    // One cycle of reset is enough.
    tick(RESET, 0, NONE);
    tick(RUN, NONE, NONE);
    // Every vector, back to back.
    tick(RUN, 0, NONE);
    tick(RUN, 1, NONE);
    tick(RUN, 2, 0);
    tick(RUN, 3, 1);
    tick(RUN, 4, 2);
    tick(RUN, 5, 3);
    tick(RUN, 6, 4);
    tick(RUN, 7, 5);
    tick(RUN, 8, 6);
    tick(RUN, 9, 7);
    tick(RUN, 10, 8);
    tick(RUN, 11, 9);
    tick(RUN, 12, 10);
    tick(RUN, 13, 11);
    tick(RUN, 14, 12);
    tick(RUN, 15, 13);
    tick(RUN, 16, 14);
    tick(RUN, 17, 15);
    tick(RUN, 18, 16);
    tick(RUN, 19, 17);
    tick(RUN, 20, 18);
    tick(RUN, 21, 19);
    tick(RUN, 22, 20);
    tick(RUN, 23, 21);
    tick(RUN, NONE, 22);
    tick(RUN, NONE, 23);
    tick(RUN, NONE, NONE);
    tick(RUN, NONE, NONE);
    // Gaps, in which the inputs are unknown.
    tick(RUN, 23, NONE);
    tick(RUN, NONE, NONE);
    tick(RUN, 22, 23);
    tick(RUN, 21, NONE);
    tick(RUN, NONE, 22);
    tick(RUN, NONE, 21);
    tick(RUN, 20, NONE);
    tick(RUN, NONE, NONE);
    tick(RUN, 19, 20);
    tick(RUN, 18, NONE);
    tick(RUN, 17, 19);
    tick(RUN, NONE, 18);
    tick(RUN, NONE, 17);
    tick(RUN, NONE, NONE);
    tick(RUN, 16, NONE);
    tick(RUN, NONE, NONE);
    tick(RUN, 15, 16);
    tick(RUN, NONE, NONE);
    tick(RUN, NONE, 15);
    tick(RUN, NONE, NONE);
    tick(RUN, NONE, NONE);
    // A reset with every stage full, and a vector straight after it.
    tick(RUN, 23, NONE);
    tick(RUN, 22, NONE);
    tick(RUN, 21, 23);
    tick(RUN, 20, 22);
    tick(RESET, 0, NONE);
    tick(RUN, 23, NONE);
    tick(RUN, 22, NONE);
    tick(RUN, NONE, 23);
    tick(RUN, NONE, 22);
    tick(RUN, NONE, NONE);
    tick(RUN, NONE, NONE);

    if (mismatches != 0) $fatal(1, "FAIL: %0d mismatches", mismatches);
    else $display("PASS: %0d vectors in %0d ticks", checked, ticks);
    $finish;
  end

  // Corners first, then random vectors. Each lists its last word first, imaginary before real.
  task load;
  begin
    given[0] = {
      16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000,
      16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000
    };
    expected[0] = {
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'hc0000,
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'hc0000
    };
    given[1] = {
      16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff,
      16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff
    };
    expected[1] = {
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h3fff8,
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h3fff8
    };
    given[2] = {
      16'h7fff, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff,
      16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h8000
    };
    expected[2] = {
      20'h00000, 20'h00000, 20'h00000, 20'hc0004, 20'h00000, 20'h00000, 20'h00000, 20'hffffc,
      20'h00000, 20'h00000, 20'h00000, 20'hc0004, 20'h00000, 20'h00000, 20'h00000, 20'hffffc
    };
    given[3] = {
      16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h8000,
      16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000
    };
    expected[3] = {
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h3fff8,
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'hc0000
    };
    given[4] = {
      16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h7fff,
      16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff
    };
    expected[4] = {
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'hc0000,
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h3fff8
    };
    given[5] = {
      16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h7fff,
      16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000
    };
    expected[5] = {
      20'h05a82, 20'h07fff, 20'h05a82, 20'h00000, 20'hfa57e, 20'hf8001, 20'hfa57e, 20'h00000,
      20'h05a82, 20'h00000, 20'hfa57e, 20'hf8001, 20'hfa57e, 20'h00000, 20'h05a82, 20'h07fff
    };
    given[6] = {
      16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000,
      16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000, 16'h0000
    };
    expected[6] = {
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000,
      20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000, 20'h00000
    };
    given[7] = {
      16'h7fff, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h7fff, 16'h7fff, 16'h7fff, 16'h8000,
      16'h8000, 16'h8000, 16'h8000, 16'h7fff, 16'h7fff, 16'h7fff, 16'h8000
    };
    expected[7] = {
      20'he95f7, 20'h00000, 20'h095f5, 20'he0002, 20'h16a09, 20'h00000, 20'h36a07, 20'h1fffa,
      20'h0ffff, 20'hf0001, 20'hf0001, 20'hf0001, 20'h0ffff, 20'hf0001, 20'hf0001, 20'hefffd
    };
    given[8] = {
      16'h8000, 16'h7fff, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h7fff, 16'h8000,
      16'h7fff, 16'h7fff, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000
    };
    expected[8] = {
      20'h2b502, 20'hf0001, 20'h0b504, 20'h1fffe, 20'h14afa, 20'h0ffff, 20'hf4afc, 20'hdfffe,
      20'he4afd, 20'hf0001, 20'h1b503, 20'h00000, 20'hfb505, 20'hf0001, 20'h04afb, 20'hdfffe
    };
    given[9] = {
      16'h8000, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h7fff, 16'h8000, 16'h7fff, 16'h7fff,
      16'h7fff, 16'h7fff, 16'h8000, 16'h7fff, 16'h8000, 16'h8000, 16'h8000
    };
    expected[9] = {
      20'h14afa, 20'h0ffff, 20'h21f0d, 20'h00000, 20'h2b502, 20'hf0001, 20'hde0f3, 20'hffffc,
      20'h04afb, 20'hf0001, 20'hfb505, 20'he0002, 20'h1b503, 20'hf0001, 20'he4afd, 20'hffffc
    };
    given[10] = {
      16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h8000, 16'h7fff, 16'h7fff, 16'h7fff,
      16'h7fff, 16'h8000, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff, 16'h7fff
    };
    expected[10] = {
      20'h1fffe, 20'h1fffe, 20'he95f7, 20'h00000, 20'h1fffe, 20'h00000, 20'h16a09, 20'hdfffe,
      20'h26a08, 20'h0ffff, 20'h0ffff, 20'hf0001, 20'hf95f6, 20'hf0001, 20'h0ffff, 20'h0fffb
    };
    given[11] = {
      16'h7fff, 16'h8000, 16'h8000, 16'h7fff, 16'h8000, 16'h8000, 16'h7fff, 16'h8000, 16'h7fff,
      16'h8000, 16'h8000, 16'h7fff, 16'h7fff, 16'h8000, 16'h8000, 16'h8000
    };
    expected[11] = {
      20'h06a0a, 20'h2fffd, 20'hd95f8, 20'hf0001, 20'hd95f8, 20'hf0001, 20'h06a0a, 20'hefffd,
      20'hf0001, 20'h0ffff, 20'hf0001, 20'hf0001, 20'hf0001, 20'h0ffff, 20'hf0001, 20'hefffd
    };
    given[12] = {
      16'hd326, 16'hf103, 16'h22de, 16'hdb04, 16'ha13c, 16'hef49, 16'hae47, 16'hbcc3, 16'h2637,
      16'hc0b1, 16'h75c0, 16'h68be, 16'hcb95, 16'h05dc, 16'he1df, 16'hfcf4
    };
    expected[12] = {
      20'h01616, 20'hf51a8, 20'h0feb7, 20'h0328c, 20'hf2312, 20'h01d4e, 20'hf4f1d, 20'hebd9a,
      20'hef445, 20'h0fbe8, 20'hf48ae, 20'hfe2d4, 20'h030b3, 20'h04262, 20'hfe332, 20'h075aa
    };
    given[13] = {
      16'h8b65, 16'h51b1, 16'h10de, 16'h67ea, 16'hb737, 16'h2cb8, 16'ha41c, 16'he45c, 16'hc627,
      16'h2d53, 16'h1351, 16'hf131, 16'h7ac6, 16'h7ceb, 16'ha7f8, 16'h29ce
    };
    expected[13] = {
      20'he8d26, 20'h05381, 20'h0041e, 20'h1d319, 20'hfcc8e, 20'hf4839, 20'hf93f6, 20'hfc245,
      20'hf1a19, 20'hfe31f, 20'h0fb4b, 20'h0c907, 20'h10d2f, 20'hefe63, 20'hfbfe1, 20'h0c173
    };
    given[14] = {
      16'h293f, 16'h0f97, 16'h5a60, 16'h6b84, 16'he604, 16'h05df, 16'hfcc5, 16'h8ade, 16'hb2db,
      16'hdfc0, 16'hde7b, 16'he9a5, 16'h499c, 16'h360d, 16'hc38a, 16'h19ad
    };
    expected[14] = {
      20'he5eda, 20'h03b5e, 20'hf30c1, 20'hfa570, 20'hf3340, 20'hf867a, 20'hfba8d, 20'h07240,
      20'hf36ef, 20'h03567, 20'h045ac, 20'h07aa3, 20'h115b1, 20'hfa5a3, 20'h02dd4, 20'hfb79b
    };
    given[15] = {
      16'h816e, 16'h519e, 16'h6b91, 16'hf80f, 16'h0f7d, 16'h8d3f, 16'h039b, 16'hf159, 16'h2621,
      16'he0e7, 16'h7241, 16'h8b50, 16'h7632, 16'hd10d, 16'h4ee3, 16'he704
    };
    expected[15] = {
      20'hf3b92, 20'hfe5ba, 20'h077cb, 20'hfc82e, 20'h0d6b6, 20'h02f5c, 20'hf5b15, 20'hfc85c,
      20'hf60a6, 20'h09ea1, 20'h18ca3, 20'hdc6d1, 20'hfce04, 20'hee21f, 20'h0b383, 20'h081bf
    };
    given[16] = {
      16'h30a7, 16'h393e, 16'h1f9a, 16'he35b, 16'ha846, 16'hdf58, 16'hacba, 16'h0c25, 16'hc18f,
      16'h6273, 16'hbd63, 16'h5cef, 16'hdd69, 16'h1c22, 16'h2cb8, 16'h4b5f
    };
    expected[16] = {
      20'h01be5, 20'hf8bc7, 20'hf70d9, 20'h062d5, 20'h0c251, 20'h0220d, 20'h05419, 20'hfad57,
      20'hf1de8, 20'h01d20, 20'hf5ba5, 20'h19dd0, 20'h00b2c, 20'h03652, 20'h13507, 20'h0aff6
    };
    given[17] = {
      16'hf762, 16'h55ec, 16'hb37d, 16'hb0a4, 16'ha8fd, 16'h3b93, 16'h18b7, 16'h94a7, 16'hf88e,
      16'h0722, 16'h31a5, 16'hda27, 16'h36b5, 16'hc0bf, 16'hb4c6, 16'h5076
    };
    expected[17] = {
      20'h0d5c2, 20'hefca4, 20'hf4af6, 20'h06a37, 20'hf7f0a, 20'he6af4, 20'hff04a, 20'hf435d,
      20'hfe7dc, 20'h08e91, 20'h1250c, 20'hfdcd0, 20'h0d010, 20'h036e7, 20'hffc44, 20'h0082c
    };
    given[18] = {
      16'he6cd, 16'h32c2, 16'hd38c, 16'h38e1, 16'hd7b1, 16'hd180, 16'hdc45, 16'hcad0, 16'hce26,
      16'h16ff, 16'hd010, 16'hd4b9, 16'hdf4f, 16'h196a, 16'hc14c, 16'h20f2
    };
    expected[18] = {
      20'hf9ead, 20'h01b88, 20'hf81ce, 20'h099a4, 20'hf805b, 20'hfe356, 20'hfa6e6, 20'hf7642,
      20'hfcfe0, 20'hfb695, 20'h0bf8a, 20'h0e743, 20'h0060e, 20'hfd3ef, 20'h09b6c, 20'hf64e5
    };
    given[19] = {
      16'h2ea8, 16'hdc74, 16'hc81c, 16'hef28, 16'h3148, 16'h221d, 16'h156e, 16'h2bc9, 16'he4e1,
      16'h1a31, 16'h2dbf, 16'hed1f, 16'hd2eb, 16'hcf1d, 16'hcc71, 16'h351a
    };
    expected[19] = {
      20'h10e08, 20'hfd9fc, 20'h00e3d, 20'hfdc08, 20'h00162, 20'h05ec4, 20'hfd4dd, 20'h056fc,
      20'h08e11, 20'hfb685, 20'h072f4, 20'h0598b, 20'h08d37, 20'h0bb51, 20'hf91b0, 20'hfbd83
    };
    given[20] = {
      16'h1c50, 16'h1bb1, 16'he234, 16'h1e73, 16'hf92e, 16'h176d, 16'hf458, 16'h08ee, 16'h1dd5,
      16'he468, 16'he334, 16'he6ef, 16'h1bd8, 16'h0c48, 16'h01aa, 16'hfdd4
    };
    expected[20] = {
      20'hfd424, 20'h04912, 20'hfd88d, 20'h06e75, 20'hfb112, 20'hf9f74, 20'h04c29, 20'h04689,
      20'h01d8f, 20'hfb521, 20'hff833, 20'hfb6e8, 20'h007b3, 20'h03305, 20'h03e1f, 20'hff3fe
    };
    given[21] = {
      16'h030b, 16'hf05c, 16'h0396, 16'hf272, 16'hf820, 16'hfa61, 16'hf0f0, 16'hf189, 16'h015b,
      16'h08c8, 16'h0bb1, 16'hfac6, 16'hfe73, 16'h0258, 16'h0cf5, 16'h0c98
    };
    expected[21] = {
      20'h00139, 20'hfe066, 20'hfff47, 20'hfdf07, 20'h009d5, 20'h01216, 20'hff207, 20'hfbe69,
      20'h009e2, 20'hff599, 20'hfeff2, 20'hffa0a, 20'h02dcc, 20'h002e3, 20'h01fa8, 20'h02af2
    };
    given[22] = {
      16'hffed, 16'hff96, 16'hff8f, 16'hffd4, 16'h0010, 16'hffa9, 16'hffe6, 16'hfffd, 16'hffbb,
      16'h006f, 16'h0058, 16'h005d, 16'hffcf, 16'hffd9, 16'hffb0, 16'hfff7
    };
    expected[22] = {
      20'h0014c, 20'h00014, 20'hfffd7, 20'hfff9e, 20'h00032, 20'h00110, 20'hfff4f, 20'hffe82,
      20'hfff7e, 20'hfff84, 20'h00062, 20'h0010a, 20'hfffdc, 20'h00094, 20'hffeac, 20'h0002e
    };
    given[23] = {
      16'h0000, 16'hffff, 16'h0000, 16'hfffe, 16'h0001, 16'hffff, 16'h0001, 16'h0000, 16'h0001,
      16'h0001, 16'h0001, 16'hfffe, 16'hfffe, 16'h0000, 16'h0001, 16'hfffe
    };
    expected[23] = {
      20'h00005, 20'hffffd, 20'h00003, 20'hffffa, 20'h00001, 20'h00003, 20'hfffff, 20'hffffe,
      20'h00004, 20'hffffb, 20'hfffff, 20'hffffc, 20'hffffc, 20'hffffb, 20'h00001, 20'hffffe
    };
  end
  endtask
endmodule
