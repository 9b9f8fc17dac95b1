//! Lists of options as text, such as `style=numeric, title={A, B}, sort`.

/// Each key of `list`, with its value if it has one. One pair of braces around a value is dropped.
pub(crate) fn key_values(list: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let mut depth = 0_usize;
    let items = list.split(move |character| {
        match character {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        character == ',' && depth == 0
    });

    let items = items.map(str::trim).filter(|item| !item.is_empty());
    items.map(|item| match item.split_once('=') {
        Some((key, value)) if !key.contains('{') => (key.trim(), Some(unbraced(value.trim()))),
        _ => (item, None),
    })
}

/// The value that `list` last gives to `key`. A key by itself has the value `true`.
pub(crate) fn value_of<'l>(list: &'l str, key: &str) -> Option<&'l str> {
    let (_, value) = key_values(list).filter(|(own, _)| *own == key).last()?;
    Some(value.unwrap_or("true"))
}

/// The group that `text` starts with, without its braces, and what follows it.
pub(crate) fn group(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('{')?;
    let mut depth = 1;
    let end = inside.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

fn unbraced(text: &str) -> &str {
    match group(text) {
        Some((inside, "")) => inside,
        _ => text,
    }
}
