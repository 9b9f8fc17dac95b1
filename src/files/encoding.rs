//! From the bytes of a file, however it was saved, to one form of text.

use std::borrow::Cow;
use std::ops::Range;
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A character encoding. It is parsed from a name of the web's, such as `windows-1250`, or of
/// inputenc's, such as `latin9`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

/// The error for a name that is no [`Encoding`]'s.
#[derive(Clone, Debug, thiserror::Error)]
#[error("expected an encoding such as utf-8, utf-16le, latin1, windows-1252 or shift_jis")]
#[non_exhaustive]
pub struct UnknownEncoding;

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let name = name.trim().to_ascii_lowercase();
        let label = match name.replace(['-', '_'], "").as_str() {
            "latin1" | "ansinew" | "isolatin" | "iso88591" => "windows-1252",
            "latin2" => "iso-8859-2",
            "latin9" => "iso-8859-15",
            "latin10" => "iso-8859-16",
            "applemac" | "macroman" => "macintosh",
            "utf8x" => "utf-8",
            _ => &name,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Self)
            .ok_or(UnknownEncoding)
    }
}

/// What is known of a file's encoding from outside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Hint {
    #[default]
    None,
    /// The user has named it.
    Named(Encoding),
    /// It is that of the document that includes the file.
    Inherited(Encoding),
    /// It is the DOS code page with this number, as the document that includes the file has declared.
    InheritedCodePage(u16),
    /// The file is part of a TeX distribution. Its encoding has nothing to do with the document's,
    /// and the user cannot mend it, so it always decodes.
    Distributed,
}

/// The text of a file, and how it was saved.
pub(crate) struct Decoded {
    pub text: String,
    pub form: Form,
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Form {
    /// The encoding of the files that this one includes, unless they show another.
    pub inherited: Hint,
    /// Whether its bytes are not those of its text in UTF-8.
    pub is_transcoded: bool,
    /// What ended every line, if that was not LF.
    pub line_end: Option<&'static str>,
    /// Whether it was read from a tree of a TeX distribution.
    pub is_distributed: bool,
}

/// Bytes that are not text.
pub(crate) struct Undecodable {
    /// All of them, with U+FFFD for each fault.
    pub text: String,
    pub first_fault: usize,
    pub encoding: &'static str,
}

/// An encoding that inputenc has.
#[derive(Clone, Copy)]
pub(crate) enum Declared {
    Web(Encoding),
    /// A code page of DOS, by its number.
    CodePage(u16),
    /// One that mathc cannot read, by its name.
    Unreadable(&'static str),
}

impl Declared {
    fn named(name: &str) -> Option<Self> {
        const UNREADABLE: [&str; 3] = ["decmulti", "macce", "next"];
        if let Ok(encoding) = name.parse() {
            return Some(Self::Web(encoding));
        }
        if let Some(name) = UNREADABLE
            .into_iter()
            .find(|&unreadable| unreadable == name)
        {
            return Some(Self::Unreadable(name));
        }
        let number = name
            .strip_prefix("cp")?
            .trim_end_matches("de")
            .parse()
            .ok()?;
        DECODING_TABLE_CP_MAP
            .contains_key(&number)
            .then_some(Self::CodePage(number))
    }
}

/// The encoding that `\usepackage[…]{inputenc}` declares in `text`, and where its name is.
pub(crate) fn inputenc(text: &[u8]) -> Option<(Declared, Range<usize>)> {
    memchr::memmem::find_iter(text, b"{inputenc}").find_map(|at| {
        let options = text[..at].trim_ascii_end().strip_suffix(b"]")?;
        let line = options
            .rsplit(|byte| b"\r\n".contains(byte))
            .take(1)
            .flatten();

        // Of several encodings, the last is in force.
        let name = options.rsplit(|byte| b"[,".contains(byte)).next()?;
        let encoding = Declared::named(str::from_utf8(name).ok()?.trim())?;
        let is_comment = line.copied().any(|byte| byte == b'%');
        (!is_comment).then_some((encoding, options.len() - name.len()..options.len()))
    })
}

/// The encoding in a first line such as JabRef's `% Encoding: Cp1252`, or `% !TeX encoding = latin2`.
fn announced(bytes: &[u8]) -> Option<Encoding> {
    let comments = bytes
        .split(|byte| b"\r\n".contains(byte))
        .take(10)
        .filter(|line| line.starts_with(b"%"));
    comments
        .map(|line| String::from_utf8_lossy(line).to_lowercase())
        .find_map(|line| {
            line.split_once("coding")?
                .1
                .trim_start()
                .strip_prefix([':', '='])?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        })
}

/// UTF-16 without a mark shows in that most of any of our languages is ASCII.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |parity: usize| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let is_high =
        |parity: usize| zeros(parity) > start.len() / 4 && zeros(1 - parity) <= start.len() / 40;
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .zip(0..)
        .find(|&(_, parity)| is_high(parity))
        .map(|(found, _)| found)
}

/// Whether most of the bytes outside ASCII make whole words, as in Cyrillic or Chinese but in no Western language.
fn seems_another_script(bytes: &[u8]) -> bool {
    let (mut all, mut in_words) = (0, 0);
    for run in bytes.split(|&byte| byte.is_ascii() || byte == 0xa0) {
        // A row of one sign is no word.
        let length = run.chunk_by(u8::eq).count();
        all += length;
        if length >= 4 {
            in_words += length;
        }
    }
    2 * in_words > all
}

/// Whether `bytes`, which are not UTF-8, are Western text, and neither damaged UTF-8 nor binary data.
fn seems_western(bytes: &[u8]) -> bool {
    let (mut wide, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk
            .valid()
            .chars()
            .filter(|character| !character.is_ascii())
            .count();
        faults += chunk.invalid().len();
    }

    let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=25 | 28..=31);
    wide < faults && !bytes.iter().any(is_control) && !seems_another_script(bytes)
}

/// Whether a file may declare `encoding`. A declaration that could be read as ASCII is not in
/// UTF-16, whatever it says.
fn is_legacy(encoding: &Encoding) -> bool {
    encoding.0 != UTF_8 && encoding.0.is_ascii_compatible()
}

/// The encoding of `bytes`, and the length of their byte-order mark. `stated` is what the file or
/// its document declares.
fn detect(
    bytes: &[u8],
    hint: Hint,
    stated: Option<Encoding>,
) -> (&'static encoding_rs::Encoding, usize) {
    // The mark of UTF-32, which is not read, starts like that of UTF-16.
    if bytes.starts_with(b"\xff\xfe\0\0") {
        return (UTF_8, 0);
    }
    if let Some(marked) = encoding_rs::Encoding::for_bom(bytes) {
        return marked;
    }

    let encoding = match hint {
        Hint::Named(named) => named.0,
        _ if let Some(wide) = unmarked_utf16(bytes) => wide,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ if let Some(stated) = stated => stated.0,
        _ if seems_western(bytes) => WINDOWS_1252,
        // This fails, with an error at the first fault.
        _ => UTF_8,
    };
    (encoding, 0)
}

/// Decodes `bytes`, with lines ending in LF and accents composed.
pub(crate) fn decode(bytes: Cow<'_, [u8]>, hint: Hint) -> Result<Decoded, Undecodable> {
    let given = match hint {
        Hint::Named(given) | Hint::Inherited(given) => Some(given),
        Hint::None | Hint::InheritedCodePage(_) => None,
        Hint::Distributed => return Ok(decode_distributed(&bytes)),
    };
    let declared = match (inputenc(&bytes), hint) {
        (Some((Declared::Web(found), _)), _) => Some(found),
        (_, Hint::Named(_)) => None,
        (Some((Declared::CodePage(number), _)), _) | (None, Hint::InheritedCodePage(number)) => {
            return Ok(decode_code_page(&bytes, number));
        }
        (Some((Declared::Unreadable(encoding), _)), _)
            if let Err(fault) = str::from_utf8(&bytes) =>
        {
            let text = String::from_utf8_lossy(&bytes).into_owned();
            return Err(Undecodable {
                text,
                first_fault: fault.valid_up_to(),
                encoding,
            });
        }
        _ => None,
    };
    let declared = declared.or_else(|| announced(&bytes)).filter(is_legacy);

    let (encoding, mark) = detect(&bytes, hint, declared.or(given.filter(is_legacy)));
    let (text, is_transcoded) = in_utf8(bytes, encoding, mark)?;

    let inherited = match hint {
        Hint::Named(named) => Some(named),
        _ => declared.or(given),
    };
    let form = Form {
        inherited: inherited.map_or(Hint::None, Hint::Inherited),
        is_transcoded,
        ..Form::default()
    };
    Ok(normalized(text, form))
}

/// Reads `bytes` in the DOS code page with this `number`, unless they have since been saved as UTF-8.
fn decode_code_page(bytes: &[u8], number: u16) -> Decoded {
    let text = match (str::from_utf8(bytes), DECODING_TABLE_CP_MAP.get(&number)) {
        (Err(_), Some(table)) => table.decode_string_lossy(bytes),
        _ => String::from_utf8_lossy(bytes)
            .trim_start_matches('\u{feff}')
            .to_owned(),
    };
    let form = Form {
        inherited: Hint::InheritedCodePage(number),
        is_transcoded: text.as_bytes() != bytes,
        ..Form::default()
    };
    normalized(text, form)
}

/// Reads what is UTF-8 as that, and any other byte as Latin-1. Old packages mix the two in comments.
fn decode_distributed(bytes: &[u8]) -> Decoded {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);

    let mut text = String::with_capacity(bytes.len() + 1);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }

    let form = Form {
        is_transcoded: text.len() != bytes.len(),
        is_distributed: true,
        ..Form::default()
    };
    normalized(text, form)
}

/// `text` with its lines ending in LF and its accents composed.
fn normalized(mut text: String, mut form: Form) -> Decoded {
    form.line_end = sole_line_end(&text);
    if let Some(line_end) = form.line_end {
        text = text.replace(line_end, "\n");
    }

    if let Cow::Owned(changed) = composed(&text) {
        text = changed;
    }
    Decoded { text, form }
}

/// The text after the first `mark` of `bytes`, and whether its bytes are others.
fn in_utf8(
    mut bytes: Cow<'_, [u8]>,
    encoding: &'static encoding_rs::Encoding,
    mark: usize,
) -> Result<(String, bool), Undecodable> {
    // The usual file needs no copy.
    if encoding == UTF_8 && mark == 0 {
        match String::from_utf8(bytes.into_owned()) {
            Ok(text) => return Ok((text, false)),
            Err(error) => bytes = error.into_bytes().into(),
        }
    }

    let bytes = &bytes[mark..];
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(
        decoder
            .max_utf8_buffer_length_without_replacement(bytes.len())
            .unwrap_or(0),
    );
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    if result != DecoderResult::InputEmpty {
        let whole = encoding.decode_without_bom_handling(bytes).0.into_owned();
        return Err(Undecodable {
            text: whole,
            first_fault: text.len(),
            encoding: encoding.name(),
        });
    }

    let is_transcoded = text.as_bytes() != bytes;
    Ok((text, is_transcoded))
}

/// CRLF or CR, if it ends every line of `text`. A mixture is left to the lexers, so that it can be kept.
fn sole_line_end(text: &str) -> Option<&'static str> {
    let count = |end: &str| memchr::memmem::find_iter(text.as_bytes(), end).count();

    let returns = count("\r");
    if returns == 0 {
        return None;
    }

    match count("\n") {
        0 => Some("\r"),
        feeds if returns == feeds && count("\r\n") == feeds => Some("\r\n"),
        _ => None,
    }
}

/// `text` with combining marks joined to their letters. Full NFC would also change signs such as U+2329.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        return text.into();
    }

    let characters: Vec<_> = text.chars().collect();
    let mut joined = String::with_capacity(text.len());
    for cluster in characters.chunk_by(|_, &next| is_combining_mark(next)) {
        match cluster {
            [alone] => joined.push(*alone),
            _ => joined.extend(cluster.iter().copied().nfc()),
        }
    }
    joined.into()
}
