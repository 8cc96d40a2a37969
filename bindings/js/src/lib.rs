//! The WebAssembly module of the npm package. The package's own functions are in `lib/`.

use bezfit::call::{self as calls, Input, Refusal, Reply};
use wasm_bindgen::prelude::wasm_bindgen;

/// One call of a command. Add its inputs, and then run it.
#[wasm_bindgen]
#[derive(Default)]
pub struct Call {
    inputs: Vec<Input>,
    data: Option<Vec<u8>>,
}

#[wasm_bindgen]
impl Call {
    /// A call with no inputs yet.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an input.
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.inputs.push(Input { name, bytes });
    }

    /// Gives the reply or the refusal as JSON. A preview has the playground's view of its one input too.
    pub fn run(&mut self, command: &str, options: &str, is_preview: bool) -> String {
        let outcome: Result<Reply, Refusal> = match &self.inputs[..] {
            [input] if is_preview => calls::preview(command, input, options),
            inputs => calls::call(command, inputs, options),
        };
        match outcome {
            Ok(mut reply) => {
                self.data = Some(std::mem::take(&mut reply.data));
                reply.into_json()
            }
            Err(refusal) => refusal.to_json(),
        }
    }

    /// Ends the call, and gives its data unless it was refused.
    pub fn finish(self) -> Option<Vec<u8>> {
        self.data
    }
}
