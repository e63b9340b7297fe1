  assign s_axis_tready = in_ready;
  wire in_valid = s_axis_tvalid;
  wire [@IN_BITS@-1:0] in_tdata = s_axis_tdata;
  wire out_user = overflow;
