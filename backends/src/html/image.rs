//! Images, at the size and angle that their options give.

use mathc_ir::Length;
use mathc_ir::document::{Image, Sizing};

use crate::markup::{Gap, Markup};

/// What the options of an image come to. Lengths are in points.
struct Geometry {
    /// What is shown of the file: its left and top edges, its width and its height.
    view: [f64; 4],
    /// The size of that, before it is turned.
    size: [f64; 2],
    /// How far it is turned counterclockwise, in degrees.
    angle: f64,
}

impl Geometry {
    /// As in graphicx, the sizes given so far take effect before each turn or scaling, and at the end.
    fn new([width, height]: [f64; 2], sizing: &[Sizing]) -> Self {
        let mut view = [0.0, 0.0, width, height];
        for option in sizing {
            match *option {
                Sizing::Trim([left, bottom, right, top]) => {
                    view = [left, top, width - left - right, height - bottom - top]
                }
                Sizing::Viewport([left, bottom, right, top]) => {
                    view = [left, height - top, right - left, top - bottom]
                }
                _ => {}
            }
        }

        let mut geometry = Self {
            view,
            size: [view[2], view[3]],
            angle: 0.0,
        };
        let (mut wanted, keeps_shape) = ([None; 2], sizing.contains(&Sizing::KeepsShape));
        for option in sizing {
            match *option {
                Sizing::Width(width) => wanted[0] = Some(width),
                Sizing::Height(height) => wanted[1] = Some(height),
                Sizing::Scale(factor) => {
                    geometry.size = geometry.size.map(|length| length * factor.abs())
                }
                Sizing::Angle(degrees) => {
                    geometry.fit(std::mem::take(&mut wanted), keeps_shape);
                    geometry.angle += degrees;
                }
                _ => {}
            }
        }
        geometry.fit(wanted, keeps_shape);
        geometry
    }

    /// The width and height of the box that holds it as it is turned.
    fn bounds(&self) -> [f64; 2] {
        let (sine, cosine) = self.angle.to_radians().sin_cos();
        let [width, height] = self.size;
        [
            width * cosine.abs() + height * sine.abs(),
            width * sine.abs() + height * cosine.abs(),
        ]
    }

    fn fit(&mut self, wanted: [Option<f64>; 2], keeps_shape: bool) {
        let bounds = self.bounds();
        let factors = match [0, 1].map(|side| wanted[side].map(|length| length / bounds[side])) {
            [Some(across), Some(down)] if keeps_shape || self.angle != 0.0 => [across.min(down); 2],
            [Some(across), Some(down)] => [across, down],
            [Some(factor), None] | [None, Some(factor)] => [factor; 2],
            [None, None] => return,
        };
        self.size = [0, 1].map(|side| self.size[side] * factors[side]);
    }

    fn is_drawable(&self) -> bool {
        self.size
            .iter()
            .chain(&self.view[2..])
            .all(|length| (0.01..1e6).contains(length))
    }
}

pub(crate) fn write_image(out: &mut Markup, image: &Image<'_>) {
    let Some(path) = image.path else {
        out.raw(r#"<code class="unknown">\includegraphics{"#);
        out.text(image.name).raw("}</code>");
        return;
    };
    let address = Gap::File(path.into());

    // Few browsers show these as images.
    let lowercase = path.to_ascii_lowercase();
    if lowercase.ends_with(".pdf") || lowercase.ends_with(".eps") {
        out.raw(r#"<a class="framed" href=""#).gap(address);
        out.raw(r#"">"#).text(image.name).raw("</a>");
        return;
    }

    let description = description(image.options).unwrap_or(image.name);
    let geometry = image
        .natural_size
        .map(|size| (size, Geometry::new(size, image.sizing)));
    let style = match geometry.filter(|(_, geometry)| geometry.is_drawable()) {
        Some((size, geometry))
            if geometry.angle != 0.0 || geometry.view != [0.0, 0.0, size[0], size[1]] =>
        {
            out.raw(r#"<svg class="image" role="img" aria-label=""#)
                .text(description);
            out.raw(r#"" style=""#)
                .raw(&width_style(image, geometry.bounds()[0]));
            return write_transformed(out, address, size, &geometry);
        }
        Some((
            _,
            Geometry {
                size: [width, height],
                ..
            },
        )) => format!(
            "{};aspect-ratio:{:.4}",
            width_style(image, width),
            width / height
        ),
        None => style_without_size(image),
    };

    out.raw(r#"<img src=""#).gap(address);
    out.raw(r#"" alt=""#).text(description);
    if !style.is_empty() {
        out.raw(r#"" style=""#).raw(&style);
    }
    out.raw(r#"">"#);
}

/// Writes the rest of an `svg` element that shows the image at `address`, which has this `size`, trimmed and turned.
fn write_transformed(out: &mut Markup, address: Gap, size: [f64; 2], geometry: &Geometry) {
    let Geometry {
        view: [left, top, view_width, view_height],
        size: [width, height],
        angle,
    } = *geometry;
    let [outer_width, outer_height] = geometry.bounds();

    // The origin is in the middle, so that it turns about that.
    let [x, y, outer_x, outer_y] =
        [width, height, outer_width, outer_height].map(|length| -length / 2.0);
    out.raw(&format!(
        r#"" viewBox="{outer_x:.2} {outer_y:.2} {outer_width:.2} {outer_height:.2}">"#
    ));
    out.raw(&format!(r#"<g transform="rotate({:.2})">"#, 0.0 - angle));
    out.raw(&format!(
        r#"<svg x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" "#
    ));
    out.raw(&format!(r#"viewBox="{left:.2} {top:.2} {view_width:.2} {view_height:.2}" preserveAspectRatio="none">"#));
    out.raw(&format!(
        r#"<image width="{:.2}" height="{:.2}" href=""#,
        size[0], size[1]
    ));
    out.gap(address).raw(r#""/></svg></g></svg>"#);
}

/// The style of an image whose own size is not known.
fn style_without_size(image: &Image<'_>) -> String {
    let mut style = String::new();
    for option in image.sizing {
        match *option {
            Sizing::Width(width) => return width_style(image, width),
            Sizing::Height(height) => {
                style = format!(
                    "height:{:.1}em;object-fit:contain",
                    Length::points(height).in_em()
                )
            }
            _ => {}
        }
    }
    style
}

/// The style that makes `image` this many points wide, or as wide a part of the line as that was.
fn width_style(image: &Image<'_>, width: f64) -> String {
    let line = image.sizing.iter().find_map(|option| match *option {
        Sizing::Line(line) if line > 0.0 => Some(line),
        _ => None,
    });
    match line {
        Some(line) => format!("width:{:.0}%", 100.0 * width / line),
        None => format!("width:{:.1}em", Length::points(width).in_em()),
    }
}

/// The `alt` among the options of `\includegraphics`.
fn description(options: &str) -> Option<&str> {
    let (_, rest) = options.split_once("alt=")?;
    match rest.strip_prefix('{') {
        Some(braced) => braced.split('}').next(),
        None => rest.split(',').next(),
    }
}
