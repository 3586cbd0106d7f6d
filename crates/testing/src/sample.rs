//! Stored samples of JSON formats.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Whether every stored key keeps its place and value; newer ones may join them.
fn holds(now: &Value, stored: &Value) -> bool {
    match stored {
        Value::Object(keys) => keys.iter().all(|(key, value)| holds(&now[key], value)),
        Value::Array(items) => now
            .as_array()
            .is_some_and(|now| now.len() == items.len() && now.iter().zip(items).all(|(now, item)| holds(now, item))),
        _ => now == stored,
    }
}

/// Opens one, and sees that nothing of it is lost.
pub fn reopened<T: DeserializeOwned + Serialize>(text: &str) -> T {
    let opened: T = serde_json::from_str(text).unwrap();
    assert!(holds(&serde_json::to_value(&opened).unwrap(), &serde_json::from_str(text).unwrap()));
    opened
}
