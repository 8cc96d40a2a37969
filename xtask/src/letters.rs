//! Hinted letters as pixels, by skrifa's ports of FreeType's hinters.

use anyhow::{Result, anyhow};
use resvg::tiny_skia::{FillRule, Mask, PathBuilder, Transform};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{Engine, HintingInstance, HintingOptions, OutlinePen, SmoothMode};
use skrifa::{FontRef, MetadataProvider};

/// A font at one size.
pub(crate) struct Writer<'a> {
    font: &'a FontRef<'a>,
    hinter: HintingInstance,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(font: &'a FontRef<'a>, size: u8, engine: Engine) -> Result<Self> {
        let options = HintingOptions {
            engine,
            target: SmoothMode::Light.into(),
        };
        let size = Size::new(size.into());
        let hinter = HintingInstance::new(
            &font.outline_glyphs(),
            size,
            LocationRef::default(),
            options,
        )
        .map_err(|error| anyhow!("{error}"))?;
        Ok(Self { font, hinter })
    }

    /// Draws a character, if the font has it, and returns its advance.
    pub(crate) fn draw(
        &self,
        character: char,
        origin: [f32; 2],
        picture: &mut Mask,
    ) -> Result<f32> {
        let Some(id) = self.font.charmap().map(character) else {
            return Ok(0.0);
        };
        let mut pen = Pen::default();
        if let Some(glyph) = self.font.outline_glyphs().get(id) {
            glyph
                .draw(&self.hinter, &mut pen)
                .map_err(|error| anyhow!("{error}"))?;
        }
        if let Some(path) = pen.0.finish() {
            let upright = Transform::from_row(1.0, 0.0, 0.0, -1.0, origin[0], origin[1]);
            picture.fill_path(&path, FillRule::Winding, true, upright);
        }
        let metrics = self
            .font
            .glyph_metrics(self.hinter.size(), LocationRef::default());
        Ok(metrics.advance_width(id).unwrap_or(0.0))
    }
}

#[derive(Default)]
struct Pen(PathBuilder);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
