//! Lines, shapes and text in page units, in inks that colour-blind readers can tell apart.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::FontTransform;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::{dashes, simplify};
use crate::error::{Error, ErrorKind, Result};
use crate::report::figure::Ink;
use crate::text::printable;

/// Device pixels for one page unit.
pub const OVERSAMPLING: f64 = 3.0;
pub const GRID: RGBColor = RGBColor(228, 230, 233);
/// The widths of lines, in page units.
pub const HAIRLINE_WIDTH: f64 = 0.7;
pub const RULE_WIDTH: f64 = 1.0;
pub const CURVE_WIDTH: f64 = 1.7;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// The palette of Okabe and Ito, without the yellow that is faint on white.
const PALETTE: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// Lengths of dash and gap, for each round of the palette.
const DASHES: [&[f64]; 4] = [&[], &[8.0, 4.0], &[2.0, 3.0], &[10.0, 3.0, 2.0, 3.0]];
/// Outlines of unit size. The first marker, a circle, has none.
const MARKERS: [&[[f64; 2]]; 5] = [
    &[],
    &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
    &[[0.0, -1.25], [1.15, 0.85], [-1.15, 0.85]],
    &[[0.0, -1.3], [1.1, 0.0], [0.0, 1.3], [-1.1, 0.0]],
    &[[0.0, 1.25], [1.15, -0.85], [-1.15, -0.85]],
];

pub fn colour(ink: Ink) -> RGBColor {
    match ink {
        Ink::Series(index) => PALETTE[index % PALETTE.len()],
        Ink::Black | Ink::Ring => RGBColor(25, 25, 25),
        Ink::Grey | Ink::Hollow => RGBColor(115, 120, 125),
    }
}

/// plotters takes the height of a line, which is 1.2 em.
fn line_height(size: f64) -> f64 {
    size * OVERSAMPLING * 1.2
}

fn font(size: f64) -> FontDesc<'static> {
    // Only a PNG needs the outlines, and a browser draws none.
    #[cfg(not(target_family = "wasm"))]
    {
        static REGISTER: std::sync::Once = std::sync::Once::new();
        let register =
            || plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        // If this failed, drawing the first text would report it.
        REGISTER.call_once(|| drop(register()));
    }
    FontDesc::new(FontFamily::Name(FONT), line_height(size), FontStyle::Normal)
}

/// In a browser, plotters would measure with the fonts of that computer, and so lay out another plot.
pub fn text_width(text: &str, size: f64) -> f64 {
    static FACE: LazyLock<Option<FontRef<'_>>> =
        LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).ok());
    let Some(face) = FACE
        .as_ref()
        .map(|face| face.as_scaled(line_height(size) as f32))
    else {
        return 0.0;
    };
    let glyphs = text.chars().map(|c| face.glyph_id(c));
    let kerning: f32 = (glyphs.clone().tuple_windows())
        .map(|(a, b)| face.kern(a, b))
        .sum();
    let advances: f32 = glyphs.map(|glyph| face.h_advance(glyph)).sum();
    f64::from((advances + kerning).trunc()) / OVERSAMPLING
}

/// `text` as one line that fits `room`.
pub fn shorten(text: &str, size: f64, room: f64) -> String {
    let mut text: String = printable(text).chars().take(200).collect();
    while text_width(&text, size) > room {
        text.pop();
        text.pop();
        text.push('…');
    }
    text
}

/// An opaque white page, which reads the same on a dark background.
pub struct Canvas<B: DrawingBackend> {
    area: DrawingArea<B, Shift>,
    /// How far above its anchor the backend centres text, as a share of the font's size.
    text_rise: f64,
}

impl<B: DrawingBackend> Canvas<B> {
    pub fn new(area: DrawingArea<B, Shift>, text_rise: f64) -> Result<Self> {
        area.fill(&WHITE).map_err(failure)?;
        Ok(Self { area, text_rise })
    }

    pub fn finish(self) -> Result<()> {
        self.area.present().map_err(failure)
    }

    pub fn path(&self, points: &[[f64; 2]], colour: RGBColor, width: f64) -> Result<()> {
        let points = pixels(&simplify(points));
        if points.len() < 2 {
            return Ok(());
        }
        let style = colour.stroke_width((width * OVERSAMPLING).round() as u32);
        self.area
            .draw(&PathElement::new(points, style))
            .map_err(failure)
    }

    /// A data curve, in the dash pattern of its ink.
    pub fn curve(&self, points: &[[f64; 2]], ink: Ink) -> Result<()> {
        let pattern = match ink {
            Ink::Series(index) => DASHES[index / PALETTE.len() % DASHES.len()],
            Ink::Black | Ink::Ring => DASHES[0],
            Ink::Grey | Ink::Hollow => DASHES[1],
        };
        dashes(points, pattern)
            .iter()
            .try_for_each(|dash| self.path(dash, colour(ink), CURVE_WIDTH))
    }

    pub fn shade(&self, outline: &[[f64; 2]], ink: Ink) -> Result<()> {
        self.area
            .draw(&Polygon::new(pixels(outline), colour(ink).mix(0.2)))
            .map_err(failure)
    }

    pub fn marker(&self, [x, y]: [f64; 2], ink: Ink, radius: f64) -> Result<()> {
        let outline = match ink {
            Ink::Series(index) => MARKERS[index % MARKERS.len()],
            Ink::Black => MARKERS[3],
            Ink::Grey | Ink::Ring | Ink::Hollow => MARKERS[0],
        };
        if outline.is_empty() {
            let (radius, style) = match ink {
                Ink::Ring => (radius + 3.2, colour(ink).stroke_width(OVERSAMPLING as u32)),
                Ink::Hollow => (radius, colour(ink).stroke_width(OVERSAMPLING as u32)),
                _ => (radius, colour(ink).filled()),
            };
            let circle = Circle::new(pixel([x, y]), (radius * OVERSAMPLING) as i32, style);
            return self.area.draw(&circle).map_err(failure);
        }
        let corners: Vec<_> = outline
            .iter()
            .map(|[dx, dy]| [x + dx * radius, y + dy * radius])
            .collect();
        self.area
            .draw(&Polygon::new(pixels(&corners), colour(ink)))
            .map_err(failure)
    }

    pub fn text(&self, text: &str, at: [f64; 2], size: f64, anchor: HPos) -> Result<()> {
        self.write(
            text,
            [at[0], at[1] + self.text_rise * size],
            font(size),
            anchor,
        )
    }

    pub fn upright_text(&self, text: &str, at: [f64; 2], size: f64) -> Result<()> {
        self.write(
            text,
            at,
            font(size).transform(FontTransform::Rotate270),
            HPos::Center,
        )
    }

    fn write(&self, text: &str, at: [f64; 2], font: FontDesc<'_>, anchor: HPos) -> Result<()> {
        let style = font
            .color(&colour(Ink::Black))
            .pos(Pos::new(anchor, VPos::Center));
        self.area
            .draw_text(&printable(text), &style, pixel(at))
            .map_err(failure)
    }
}

pub fn failure(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot draw a plot: {error}"))
}

fn pixel([x, y]: [f64; 2]) -> (i32, i32) {
    (
        (x * OVERSAMPLING).round() as i32,
        (y * OVERSAMPLING).round() as i32,
    )
}

fn pixels(points: &[[f64; 2]]) -> Vec<(i32, i32)> {
    let mut pixels: Vec<_> = points.iter().copied().map(pixel).collect();
    pixels.dedup();
    pixels
}
