//! The size of an image, as pdfTeX finds it.

/// An image that names no resolution has one pixel to each big point.
const USUAL_PIXELS_PER_INCH: f64 = 72.0;
const POINTS_PER_INCH: f64 = 72.27;
const INCHES_PER_METRE: f64 = 39.3701;

/// The width and height in points of the raster image with these `bytes`.
pub(crate) fn natural_size(bytes: &[u8]) -> Option<[f64; 2]> {
    let pixels = imagesize::blob_size(bytes).ok()?;
    let resolution = png_resolution(bytes).or_else(|| jpeg_resolution(bytes));
    let [across, down] = resolution
        .filter(|both| both.iter().all(|&value| value >= 1.0))
        .unwrap_or([USUAL_PIXELS_PER_INCH; 2]);
    Some(
        [pixels.width as f64 / across, pixels.height as f64 / down]
            .map(|inches| inches * POINTS_PER_INCH),
    )
}

/// The pixels per inch in the `pHYs` chunk of a PNG.
fn png_resolution(bytes: &[u8]) -> Option<[f64; 2]> {
    const PER_METRE: u8 = 1;
    let number =
        |bytes: &[u8], at: usize| Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?));

    // A chunk is its length, its name, its data and a checksum.
    let mut rest = bytes.strip_prefix(b"\x89PNG\r\n\x1a\n")?;
    while rest.get(4..8)? != b"pHYs" {
        rest = rest.get((number(rest, 0)? as usize).checked_add(12)?..)?;
    }
    let per_metre = [number(rest, 8)?, number(rest, 12)?];
    (*rest.get(16)? == PER_METRE)
        .then(|| per_metre.map(|count| (f64::from(count) / INCHES_PER_METRE).round()))
}

/// The pixels per inch in the JFIF header of a JPEG.
fn jpeg_resolution(bytes: &[u8]) -> Option<[f64; 2]> {
    let &[_, _, unit, a, b, c, d] = bytes.get(6..)?.strip_prefix(b"JFIF\0")?.first_chunk()?;
    let factor = match unit {
        1 => 1.0,
        2 => 2.54,
        _ => return None,
    };
    Some([[a, b], [c, d]].map(|density| f64::from(u16::from_be_bytes(density)) * factor))
}
