//! The options that every command has.

use std::num::NonZeroU16;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::base::error::{Error, Result};
use crate::jobs::options::setting::{CommandOptions, Setting, count};

/// Threads that wait on nested work take up other files meanwhile, so their stacks run deep.
const STACK_BYTES: usize = 32 << 20;

#[derive(Debug, Default)]
pub(crate) struct Running {
    pub(crate) is_strict: bool,
    threads: Option<NonZeroU16>,
}

impl CommandOptions for Running {
    fn settings() -> Vec<Setting<Self>> {
        vec![
            Setting::<Self>::switch("strict", |running| running.is_strict = true)
                .help("Make every warning a failure, so that its output is not written"),
            Setting::<Self>::value("jobs", "N", count, |running, count| {
                running.threads = Some(count);
            })
            .letter('j')
            .help("The number of threads [default: one for each core]"),
        ]
    }
}

impl Running {
    pub(crate) fn threads(&self) -> Result<ThreadPool> {
        // To rayon, zero threads means one for each core.
        let count = self.threads.map_or(0, |count| count.get().into());
        ThreadPoolBuilder::new()
            .num_threads(count)
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|error| Error::Unsupported(format!("cannot start threads: {error}")))
    }
}
