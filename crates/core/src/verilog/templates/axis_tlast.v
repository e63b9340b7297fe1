  // The core gets one whole vector for each frame. After an early s_axis_tlast it is padded with
  // zeros, while the source waits. Beats between a whole vector and s_axis_tlast are dropped.
  reg padding, dropping;
  reg [@BEAT_BITS@-1:0] in_beat;
  wire in_last = in_beat == @BEAT_BITS@'d@LAST_BEAT@;
  assign s_axis_tready = in_ready && !padding;
  wire in_valid = padding || s_axis_tvalid && !dropping;
  wire [@IN_BITS@-1:0] in_tdata = padding ? @IN_BITS@'d0 : s_axis_tdata;

  // A queue with one bit for each vector in flight: whether its frame had the wrong length.
  reg [2**@QUEUE_BITS@-1:0] wrong_length;
  reg [@QUEUE_BITS@-1:0] in_frame, out_frame;
  wire [1:0] out_user = {out_last && wrong_length[out_frame], overflow};

  always @(posedge clk) begin
    if (in_ready && in_valid) begin
      in_beat <= in_last ? @BEAT_BITS@'d0 : in_beat + 1'b1;
      padding <= !in_last && (padding || s_axis_tlast);
      dropping <= in_last && !padding && !s_axis_tlast;
      if (in_last) begin
        wrong_length[in_frame] <= padding || !s_axis_tlast;
        in_frame <= in_frame + 1'b1;
      end
    end else if (in_ready && s_axis_tvalid && s_axis_tlast) dropping <= 1'b0;
    if (out_last && out_ready) out_frame <= out_frame + 1'b1;
    if (rst) {padding, dropping, in_beat, in_frame, out_frame} <= 0;
  end
