//! Figures as SVG and PNG. The font is embedded, so no system font is needed.
//!
//! A figure is laid out in page units, with y downwards. A [`Frame`] maps data to the page,
//! `layers` and `legend` say what goes where, and a [`Canvas`] draws it for either format.

mod canvas;
mod extent;
mod geometry;
mod layers;
mod legend;
mod page;
mod scale;

use plotters::prelude::{BitMapBackend, DrawingBackend, IntoDrawingArea, SVGBackend};
use plotters::style::text_anchor::HPos;

use super::figure::{Figure, Ink};
use super::html::escape;
use crate::error::Result;
use canvas::{Canvas, GRID, HAIRLINE_WIDTH, OVERSAMPLING, RULE_WIDTH, colour, failure, shorten};
use extent::Extent;
use legend::Legend;
use page::{BOTTOM, LEFT, LEGEND_TOP, RIGHT, TOP, WIDTH};
use scale::{AxisScale, Frame};

const TITLE_SIZE: f64 = 15.0;
const AXIS_LABEL_SIZE: f64 = 14.0;
const TICK_LABEL_SIZE: f64 = 13.0;
const TICK_LENGTH: f64 = 5.0;
/// How far above its anchor each backend centres text, as a share of the font's size.
const SVG_TEXT_RISE: f64 = 0.08;
const PNG_TEXT_RISE: f64 = 0.24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum PlotFormat {
    Svg,
    Png,
}

impl PlotFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
        }
    }
}

pub fn svg(figure: &Figure) -> Result<String> {
    let legend = Legend::of(figure);
    let (width, height) = size(&legend);
    let mut svg = String::new();
    let backend = SVGBackend::with_string(&mut svg, (width, height));
    draw(
        Canvas::new(backend.into_drawing_area(), SVG_TEXT_RISE)?,
        figure,
        &legend,
    )?;
    // plotters has whole coordinates only, so it draws large and the page scales it down.
    let body = svg.split_once('\n').map_or("", |(_, body)| body);
    let shown = f64::from(height) / OVERSAMPLING;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{shown}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>\n{body}",
        escape(&figure.title)
    ))
}

/// At about 300 dots per inch, for a figure as wide as a journal's page.
pub fn png(figure: &Figure) -> Result<Vec<u8>> {
    let legend = Legend::of(figure);
    let (width, height) = size(&legend);
    let mut pixels = vec![0; width as usize * height as usize * 3];
    let backend = BitMapBackend::with_buffer(&mut pixels, (width, height));
    draw(
        Canvas::new(backend.into_drawing_area(), PNG_TEXT_RISE)?,
        figure,
        &legend,
    )?;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| {
            writer
                .write_image_data(&pixels)
                .and_then(|()| writer.finish())
        })
        .map_err(failure)?;
    Ok(file)
}

fn size(legend: &Legend) -> (u32, u32) {
    let pixels = |length: f64| (length * OVERSAMPLING) as u32;
    (pixels(WIDTH), pixels(LEGEND_TOP + legend.height()))
}

fn draw<B: DrawingBackend>(canvas: Canvas<B>, figure: &Figure, legend: &Legend) -> Result<()> {
    let extent = Extent::of(figure);
    let frame = Frame {
        x: AxisScale::new(&figure.x, extent.x, LEFT, RIGHT),
        y: AxisScale::new(&figure.y, extent.y, BOTTOM, TOP),
    };
    draw_ticks(&canvas, &frame, figure)?;
    layers::draw(&canvas, &frame, &figure.layers)?;
    let corners = [
        [LEFT, TOP],
        [RIGHT, TOP],
        [RIGHT, BOTTOM],
        [LEFT, BOTTOM],
        [LEFT, TOP],
    ];
    canvas.path(&corners, colour(Ink::Black), RULE_WIDTH)?;
    draw_titles(&canvas, figure)?;
    legend.draw(&canvas)?;
    canvas.finish()
}

fn draw_ticks<B: DrawingBackend>(canvas: &Canvas<B>, frame: &Frame, figure: &Figure) -> Result<()> {
    let black = colour(Ink::Black);
    for (x, label) in frame.x.ticks(&figure.x) {
        canvas.path(&[[x, TOP], [x, BOTTOM]], GRID, HAIRLINE_WIDTH)?;
        canvas.path(&[[x, BOTTOM], [x, BOTTOM + TICK_LENGTH]], black, RULE_WIDTH)?;
        canvas.text(&label, [x, BOTTOM + 17.0], TICK_LABEL_SIZE, HPos::Center)?;
    }
    for (y, label) in frame.y.ticks(&figure.y) {
        canvas.path(&[[LEFT, y], [RIGHT, y]], GRID, HAIRLINE_WIDTH)?;
        canvas.path(&[[LEFT - TICK_LENGTH, y], [LEFT, y]], black, RULE_WIDTH)?;
        canvas.text(&label, [LEFT - 9.0, y], TICK_LABEL_SIZE, HPos::Right)?;
    }
    Ok(())
}

fn draw_titles<B: DrawingBackend>(canvas: &Canvas<B>, figure: &Figure) -> Result<()> {
    let centre = (LEFT + RIGHT) / 2.0;
    let title = shorten(&figure.title, TITLE_SIZE, RIGHT - LEFT);
    canvas.text(&title, [centre, TOP / 2.0], TITLE_SIZE, HPos::Center)?;
    canvas.text(
        &figure.x.label,
        [centre, BOTTOM + 40.0],
        AXIS_LABEL_SIZE,
        HPos::Center,
    )?;
    let y_label = shorten(&figure.y.label, AXIS_LABEL_SIZE, BOTTOM);
    canvas.upright_text(&y_label, [17.0, (TOP + BOTTOM) / 2.0], AXIS_LABEL_SIZE)
}
