//! The rows, bits and times of logic analysers' exports and of unusual waveforms.

use super::captures::VCD;
use super::{check_all, notes, options};

/// Vivado's export of five samples. The last has a time and no change.
pub const ILA_VCD: &str = "$timescale 1ps $end\n$scope module dut $end\n\
    $var reg 4 ! u/level [3:0] $end\n$var reg 1 % u/ok $end\n$var reg 1 T _TRIGGER $end\n\
    $var reg 1 W _WINDOW $end\n$var reg 1 G _GAP $end\n$upscope $end\n$enddefinitions $end\n\
    #0\n$dumpvars b101 ! 0% 1T 1W 0G $end\n#2\nb1110 ! 1% 0T\n#3\nb11 !\n#4\n";

/// A Signal Tap table with its opening row, and a row for each of `rows`.
fn signal_tap(groups: &str, names: &str, rows: &[&str]) -> String {
    let opening = "X, ".repeat(names.split(',').count());
    let rows: String =
        rows.iter().zip(1..).map(|(row, time)| format!("{time}, {row}, \n")).collect();
    format!("Groups:\n{groups}\n\nData:\ntime unit: ns, {names}, \n0, {opening}\n{rows}")
}

#[test]
fn the_closing_row_of_signal_tap_is_no_sample() {
    let table = |rows: &[&str]| signal_tap("q[3..0] =, signed dec", "q[3..0]", rows);
    let eight = ["1", "2", "3", "4", "5", "6", "7", "7"];
    let closed = table(&[&eight[..], &["7"]].concat());
    let clocked = ["0, 5", "1, 5", "0, -2", "1, -2", "1, -2"];
    let flagged = ["0, 5", "1, 5"];
    check_all(&[
        ("a.csv", &closed, "word=int4", "1 2 3 4 5 6 7 7"),
        ("a.csv", &(closed.clone() + "\n,,\n"), "word=int4", "1 2 3 4 5 6 7 7"),
        ("a.csv", "q[3..0],time unit: s,run\nX,0,a\n-3,1,b\n-3,2,c\n", "word=int4", "-3"),
        ("a.csv", &table(&eight), "word=int4", "1 2 3 4 5 6 7 7"),
        ("a.csv", &table(&["6", "6", "-1", "-1"]), "word=int4", "6 6 -1"),
        ("a.csv", &table(&["6", "6", "-1"]), "word=int4", "6 6 -1"),
        ("a.csv", &table(&["6", "6"]).replace("0, X, \n", ""), "word=int4", "6 6"),
        ("a.csv", &signal_tap("", "clk, q[3..0]", &clocked), "word=int4", "5 -2"),
        ("a.csv", &signal_tap("", "ok, q[3..0]", &flagged), "word=int4 radix=dec", "5 5"),
    ]);
    assert!(notes("a.csv", closed, &options(8, "word=int4")).contains("dropped line 15"));
}

#[test]
fn an_ascending_bus_has_the_value_of_its_own_column() {
    let bus = |rows| {
        signal_tap(
            "q[0..3] =, q[0], q[1], q[2], q[3],  hex",
            "q[0..3], q[0], q[1], q[2], q[3]",
            rows,
        )
    };
    let ila = "Sample in Buffer,q[0:1],q[0],q[1]\nRadix - UNSIGNED,HEX,HEX,HEX\n0,1,0,1\n";
    check_all(&[
        ("a.csv", &bus(&["3, 0, 0, 1, 1", "E, 1, 1, 1, 0"]), "word=int4", "3 -2"),
        ("a.csv", &bus(&["3, 1, 1, 0, 0", "E, 0, 1, 1, 1"]), "word=int4", "3 -2"),
        ("a.csv", &signal_tap("q[0..1] =, q[0], q[1]", "q[0], q[1]", &["0, 1"]), "word=int2", "1"),
        ("a.csv", ila, "word=int2", "1"),
    ]);
}

#[test]
fn a_group_of_signal_tap_states_its_radix() {
    let bus = |radix| signal_tap(&format!("q[7..0] =, {radix}"), "q[7..0]", &["21", "47"]);
    check_all(&[
        ("a.csv", &bus("hex"), "word=int8", "33 71"),
        ("a.csv", &bus("unsigned dec"), "word=int8", "21 47"),
        ("a.csv", &bus("hex"), "word=int8 radix=dec", "21 47"),
        ("a.csv", &bus("q[0]"), "word=int8", "error: pass `radix=hex` or dec"),
    ]);
}

#[test]
fn with_no_row_of_radixes_each_column_of_vivado_shows_its_own() {
    let file = "Sample in Buffer,TRIGGER,re[5:0],im[5:0]\n0,1,000101,10\n1,0,111110,11\n";
    check_all(&[
        ("a.csv", file, "word=int6", "5+16i -2+17i"),
        ("a.csv", file, "word=int6 column=im radix=dec", "10 11"),
    ]);
    assert!(
        notes("a.csv", file, &options(1, "word=int6")).contains("'re[5:0]' was read as binary")
    );
}

#[test]
fn vivado_exports_a_sample_at_each_unit_of_time() {
    let with_clock = ILA_VCD.replace("u/ok", "u/spi_clk");
    let with_gap = ILA_VCD.replace("#3\nb11 !\n#4", "#3\nbx ! 1G\n#4\nb11 ! 0G");
    check_all(&[
        ("-", ILA_VCD, "word=int4", "5 5 -2 3 3"),
        ("-", ILA_VCD, "word=int4 valid=ok", "-2 3 3"),
        ("-", &ILA_VCD.replace("#0", "#1"), "word=int4", "5 -2 3 3"),
        ("-", &with_gap, "word=int4", "5 5 -2 3"),
        ("-", &with_clock, "word=int4", "5"),
        ("-", &with_clock, "word=int4 read-as=ila", "5 5 -2 3 3"),
        ("-", ILA_VCD, "word=int4 clock=absent", "error: there is no column 'absent'"),
        ("-", &ILA_VCD.replace("#3", "#1"), "word=int4", "error: line 14: this time is before"),
        ("-", &ILA_VCD.replace("#4", "#99999999999"), "word=int4", "error: not a sample number"),
    ]);
}

#[test]
fn a_signal_that_is_declared_twice_is_one_signal() {
    let scope =
        "$scope module tb $end $var wire 1 ! clk $end $var reg 4 # q [3:0] $end $upscope $end\n";
    let changes = "$enddefinitions $end\n#0 0! b110 #\n#1 1!\n";
    let other = scope.replace('#', "%");
    check_all(&[
        ("-", &[scope, scope, changes].concat(), "word=int4", "6"),
        ("-", &[scope, scope, changes].concat(), "word=int4 clock=tb.clk column=q", "6"),
        ("-", &[scope, &other, changes].concat(), "word=int4 column=q", "error: several columns"),
    ]);
}

#[test]
fn values_may_have_the_prefix_that_pymtl_writes() {
    let mut file = VCD.to_owned();
    for change in ["0!", "1!", "0#", "1#", "1$"] {
        file =
            file.replace(&format!(" {change}"), &format!(" b0b{} {}", &change[..1], &change[1..]));
    }
    check_all(&[("-", &file, "arith=q2.0", "1 -1")]);
}
