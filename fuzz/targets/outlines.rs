//! No file may panic while it is told apart, read or compared, and each is where it is itself.

#![no_main]

use bezfit::Outlines;
use bezfit::job::Job;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = Job::default().format_for(input);
    let Ok(outlines) = Outlines::read(input) else {
        return;
    };
    if let Ok(comparison) = outlines.clone().compare(outlines) {
        // A coordinate that is too large to measure gives no finite bound.
        let distance = comparison.distance();
        assert!(distance == 0.0 || distance.is_infinite());
    }
});
