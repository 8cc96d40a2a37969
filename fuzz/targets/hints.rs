//! No font's hints may panic, and the instructions that they become have to run without an error.
#![no_main]

use bezfit::font::{self, Container, Settings};
use bezfit::{Effort, Options};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::NullPen;
use skrifa::outline::{DrawSettings, Engine, HintingInstance};
use skrifa::{FontRef, MetadataProvider, Tag};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // A TrueType font passes through with whatever instructions it has.
    let has_cff = |font: FontRef<'_>| {
        [b"CFF ", b"CFF2"]
            .iter()
            .any(|tag| font.table_data(Tag::new(tag)).is_some())
    };
    if !FontRef::new(input).is_ok_and(has_cff) {
        return;
    }
    let options = Options::default().with_effort(Effort::Fast);
    let settings = Settings::default()
        .with_hints(true)
        .with_container(Container::Single);
    let Ok(output) = font::convert(input, &options, &settings) else {
        return;
    };
    let font = FontRef::new(&output.bytes).expect("the font reads back");
    if font.table_data(Tag::new(b"fpgm")).is_none() {
        return;
    }
    let outlines = font.outline_glyphs();
    let size = Size::new((1 + input.len() % 300) as f32);
    let hinter = HintingInstance::new(&outlines, size, LocationRef::default(), Engine::Interpreter)
        .expect("the font's programs run");
    for (_, glyph) in outlines.iter() {
        let pedantic = DrawSettings::hinted(&hinter, true);
        glyph
            .draw(pedantic, &mut NullPen)
            .expect("the glyph's instructions run");
    }
});
