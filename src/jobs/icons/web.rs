//! A style sheet for an icon font, and a page that shows it.

use base64::prelude::{BASE64_STANDARD, Engine};
use cssparser::{ToCss, Token};

use crate::base::effort::Effort;
use crate::base::error::Result;
use crate::formats::flat::markup::escaped;
use crate::formats::font::settings::Container;
use crate::jobs::icons::class::class_suffix;
use crate::jobs::icons::font::IconFont;

const SHEET: &str = include_str!("sheet.html");

/// What makes an icon look the same inside any text.
const RESETS: &str = "  font-style: normal;\n  font-weight: normal;\n  font-variant: normal;\n  line-height: 1;\n  text-transform: none;\n";

impl IconFont {
    /// A style sheet that loads the font from `url`, with the class `icon-NAME` for each icon.
    pub fn style_sheet(&self, url: &str) -> String {
        let family = Token::QuotedString(self.family.name.as_str().into()).to_css_string();
        let url = Token::QuotedString(url.into()).to_css_string();
        let mut sheet = format!(
            "@font-face {{\n  font-family: {family};\n  src: url({url});\n  font-display: block;\n}}\n\n"
        );
        sheet += &format!(
            "[class^=\"icon-\"]::before,\n[class*=\" icon-\"]::before {{\n  font-family: {family};\n{RESETS}}}\n\n"
        );
        for (code, icon) in &self.icons {
            let class =
                Token::Ident(format!("icon-{}", class_suffix(&icon.name)).into()).to_css_string();
            sheet += &format!(
                ".{class}::before {{ content: \"\\{:x}\"; }}\n",
                u32::from(*code)
            );
        }
        // A page in another encoding would have its style sheets read in that.
        if !sheet.is_ascii() {
            sheet.insert_str(0, "@charset \"UTF-8\";\n");
        }
        sheet
    }

    /// A page that needs nothing else, with each glyph beside its SVG file, which it shows only as an image.
    pub fn sheet(&self) -> Result<String> {
        let mut icons: Vec<_> = self.icons.iter().collect();
        icons.sort_by_key(|(_, icon)| &icon.name);
        let mut figures = String::new();
        for (code, icon) in icons {
            let code = u32::from(*code);
            let image = BASE64_STANDARD.encode(&icon.markup);
            figures += &format!(
                "<figure><img alt=\"\" src=\"data:image/svg+xml;base64,{image}\"><span>&#x{code:x};</span>\
                 <figcaption>{}<small>U+{code:04X}</small></figcaption></figure>\n",
                escaped(&icon.name)
            );
        }
        let font = BASE64_STANDARD.encode(self.write(Container::Single, Effort::Fast)?);
        // An escaped name has no `<`, so it cannot pass for a placeholder.
        Ok(SHEET
            .replace("<!--font-->", &font)
            .replace("<!--family-->", &escaped(&self.family.name))
            .replace("<!--figures-->", &figures))
    }
}
