//! The options of `simplify` and `convert`.

use crate::base::error::Result;
use crate::base::options::Options;
use crate::formats::font::settings::{PostFormat, Settings};
use crate::formats::svg::skip::selectors;
use crate::jobs::entry::Job;
use crate::jobs::format::Format;
use crate::jobs::glyphs::Selection;
use crate::jobs::options::fitting::{self, set_tolerance};
use crate::jobs::options::setting::{CommandOptions, Setting, Takes, Word};

#[derive(Debug, Default)]
pub(crate) struct SimplifyOptions(pub(crate) Redraw);

#[derive(Debug, Default)]
pub(crate) struct ConvertOptions(pub(crate) Redraw);

/// What both commands hold.
#[derive(Debug, Default)]
pub(crate) struct Redraw {
    /// All but the skips, as a run over many files has to look for their matches first.
    pub(crate) options: Options,
    pub(crate) skips: Vec<String>,
    pub(crate) format: Option<Format>,
    pub(crate) font: Settings,
    selection: Selection,
}

type RedrawSetting = Setting<Redraw>;

impl CommandOptions for SimplifyOptions {
    fn settings() -> Vec<Setting<Self>> {
        let own = fitting::path_settings(|redraw: &mut Redraw| &mut redraw.options);
        with_shared(own, |own: &mut Self| &mut own.0)
    }
}

impl CommandOptions for ConvertOptions {
    fn settings() -> Vec<Setting<Self>> {
        let own = [
            RedrawSetting::switch("simplify", |redraw| redraw.options.refit = true)
                .help("Refit the outlines first, under the one tolerance"),
            Setting::value("max-error", "UNITS", str::parse, set_tolerance)
                .within(|redraw: &mut Redraw| &mut redraw.options)
                .letter('e')
                .excludes(&["tolerance"])
                .heading("Fonts")
                .help("The tolerance in font units, as otf2ttf spells it"),
            RedrawSetting::switch("hints", |redraw| redraw.font = redraw.font.with_hints(true))
                .heading("Fonts")
                .help("Carry the font's CFF hints over as TrueType instructions, so that small text looks as it did"),
        ];
        with_shared(own, |own: &mut Self| &mut own.0)
    }
}

impl Redraw {
    /// The job, with `options` in the place of its own. It keeps each input's kind of file.
    pub(crate) fn job(&self, options: Options, is_strict: bool) -> Job {
        Job::new(options)
            .with_strict(is_strict)
            .with_font_settings(self.font)
            .with_selection(self.selection.clone())
    }

    fn choose_glyph(&mut self, name: String) {
        match &mut self.selection {
            Selection::Glyphs(names) => names.push(name),
            selection => *selection = Selection::Glyphs(vec![name]),
        }
    }
}

/// A command's own settings among those that both have, for a type that keeps its [`Redraw`] at `part`.
fn with_shared<T: 'static>(
    own: impl IntoIterator<Item = RedrawSetting>,
    part: fn(&mut T) -> &mut Redraw,
) -> Vec<Setting<T>> {
    let all = shared_settings()
        .into_iter()
        .chain(own)
        .chain(font_settings());
    all.map(|setting| setting.within(part)).collect()
}

fn shared_settings() -> Vec<RedrawSetting> {
    let formats = Format::ALL
        .iter()
        .map(|&format| (Word::new(format.extension(), ""), format));
    let mut settings = vec![
        RedrawSetting::one_of("to", "FORMAT", formats.collect(), |redraw, format| {
            redraw.format = Some(format);
        })
        .help("The output format. Only convert writes swf [default: by the output's extension]"),
    ];
    settings.extend(fitting::settings(|redraw: &mut Redraw| &mut redraw.options));
    settings.extend([
        RedrawSetting::switch("force", |redraw| redraw.options.force = true)
            .help("Also rewrite paths whose markers, dashes, strokes or animation may then look different, and join strokes however wide they are, in any order"),
        RedrawSetting::switch("join", |redraw| redraw.options.join = true)
            .help("Chain SVG strokes of one style whose ends meet, so that each cut is one path and is cut once. It removes elements"),
        RedrawSetting::value("skip", "SELECTOR", selector_list, |redraw, list| redraw.skips.push(list))
            .takes(Takes::Repeats)
            .help("Leave alone the elements of an SVG file or drawable that a CSS selector matches, and their contents. It may be repeated"),
    ]);
    settings
}

fn font_settings() -> [RedrawSetting; 7] {
    let settings = [
        RedrawSetting::value("face-index", "N", str::parse, |redraw, index| {
            redraw.font = redraw.font.with_face_index(index);
        })
        .help("Take one face of a collection, counted from 0 [default: all]"),
        RedrawSetting::value("post-format", "2|3", post_format, |redraw, format| {
            redraw.font = redraw.font.with_post_format(format);
        })
        .help("The version of the post table: 2 keeps glyph names, and 3 drops them [default: 2]"),
        RedrawSetting::switch("keep-direction", |redraw| {
            redraw.font = redraw.font.with_keep_direction(true);
        })
        .help("Keep the direction of contours, instead of reversing them between CFF and TrueType"),
        RedrawSetting::switch("keep-points", |redraw| {
            redraw.font = redraw.font.with_keep_points(true);
        })
        .help("Keep every on-curve point of the source explicit and every glyph in full, for hinting afterwards"),
        RedrawSetting::switch("no-components", |redraw| {
            redraw.font = redraw.font.with_components(false);
        })
        .help("Store every glyph in full, even one that is other glyphs, moved"),
        RedrawSetting::value("glyphs", "NAMES", str::parse, Redraw::choose_glyph)
            .takes(Takes::List)
            .help("The glyphs to export as SVG or JSON, by name or number [default: all]"),
        RedrawSetting::value("text", "TEXT", str::parse, |redraw, text| {
            redraw.selection = Selection::Text(text);
        })
        .excludes(&["glyphs"])
        .help("The characters to export as SVG or JSON"),
    ];
    settings.map(|setting| setting.heading("Fonts"))
}

fn selector_list(text: &str) -> Result<String> {
    Ok(selectors(text)?.join(", "))
}

fn post_format(text: &str) -> Result<PostFormat, &'static str> {
    match text {
        "2" | "2.0" => Ok(PostFormat::Names),
        "3" | "3.0" => Ok(PostFormat::NoNames),
        _ => Err("it must be 2 or 3"),
    }
}
