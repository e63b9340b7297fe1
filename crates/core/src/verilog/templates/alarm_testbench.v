
  // Each vector that goes in must get one result on `alarm`, in order, unless a reset comes first.
  wire alarm_valid, alarm;
  reg alarms [0:@COUNT@-1];
  reg alarms_due [0:@IN_FLIGHT@-1];
  integer results_due = 0, results = 0;
@ALARMS@
  task expect_alarm(input integer vector);
    begin
      alarms_due[results_due % @IN_FLIGHT@] = alarms[vector];
      results_due = results_due + 1;
    end
  endtask

  always @(posedge clk) begin
    if (ticks > 1 && {alarm_valid, alarm} !== 2'b00) begin
      if (results == results_due || {alarm_valid, alarm} !== {1'b1, alarms_due[results % @IN_FLIGHT@]}) begin
        mismatches = mismatches + 1;
        if (mismatches <= MOST_SHOWN)
          $display("tick %0d: alarm_valid is %b and alarm is %b, which is wrong", ticks, alarm_valid, alarm);
      end
      if (results < results_due) results = results + 1;
    end
    if (rst) results = results_due;
  end

  task finish_alarms;
    begin
      repeat (@CYCLES@ + 1) @IDLE@;
      if (results != results_due) begin
        mismatches = mismatches + 1;
        $display("%0d vectors got no result", results_due - results);
      end
    end
  endtask
