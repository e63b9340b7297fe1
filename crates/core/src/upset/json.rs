//! A report as JSON.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::counts::{Counts, Outcome};
use super::report::{ErrorBin, Report, Row};
use crate::json::joined;

impl Report {
    /// The JSON of `fftc upset`. A bound that is infinite is `null`.
    pub fn to_json(&self) -> Value {
        let with_groups = |row: &Row| {
            let groups = json!({
                "by_stage": groups("stage", &row.by_stage, |stage| json!(stage.to_string())),
                "by_part": groups("part", &row.by_part, |part| json!(part)),
                "by_bit": groups("bit", &row.by_bit, |bit| json!(bit)),
            });
            joined(row.to_json(), groups)
        };
        let bin = |bin: &ErrorBin| json!({ "at_most": bin.at_most, "trials": bin.trials, "alarms": bin.alarms });
        json!({
            "flips": self.flips,
            "bits": self.bits.values().sum::<u64>(),
            "bits_by_part": self.bits,
            "input": self.input,
            "ticks": self.ticks,
            "overflows": self.overflows,
            "last_bit": self.last_bit,
            "checksum_noise": self.checksum_noise,
            "rows": Value::from_iter(self.rows.iter().map(with_groups)),
            "sweep": Value::from_iter(self.sweep.iter().map(Row::to_json)),
            "errors": Value::from_iter(self.occupied_errors().iter().map(bin)),
        })
    }
}

impl Row {
    fn to_json(&self) -> Value {
        let criteria = json!({ "tolerance": self.tolerance, "threshold": self.threshold });
        let false_alarms = json!({
            "false_alarm_rate": self.false_alarm_rate(),
            "false_alarm_interval": self.false_alarm_interval(),
            "false_alarms": self.false_alarms,
            "healthy_vectors": self.healthy_vectors,
        });
        joined(joined(criteria, self.counts.to_json()), false_alarms)
    }
}

impl Counts {
    fn to_json(self) -> Value {
        let by_outcome = |value: &dyn Fn(Outcome) -> Value| {
            Value::Object(Map::from_iter(
                Outcome::ALL.map(|outcome| (outcome.to_string(), value(outcome))),
            ))
        };
        let rates = json!({
            "intervals": by_outcome(&|outcome| json!(self.interval(outcome))),
            "detection": self.detection(),
            "detection_interval": self.detection_interval(),
        });
        joined(
            joined(
                json!({ "trials": self.trials() }),
                by_outcome(&|outcome| json!(self.of(outcome))),
            ),
            rates,
        )
    }
}

fn groups<K>(name: &str, groups: &BTreeMap<K, Counts>, key: fn(&K) -> Value) -> Value {
    groups.iter().map(|(own, counts)| joined(json!({ name: key(own) }), counts.to_json())).collect()
}
