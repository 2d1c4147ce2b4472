//! Text back to bytes, as the file had them.

use encoding_rs::WINDOWS_1252;

use crate::decode;

/// A text in the encoding of `original`, with its byte-order mark. There is none if those bytes do
/// not survive decoding, or if the result would be read as another text.
pub fn encode_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    type Encoder = fn(&str) -> Vec<u8>;
    let encodings: [(&[u8], Encoder); 4] = [
        (b"\xEF\xBB\xBF", |text| text.into()),
        (b"\xEF\xBB\xBF", |text| WINDOWS_1252.encode(text).0.into()),
        (b"\xFF\xFE", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        (b"\xFE\xFF", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ];
    let old = decode(original)?;
    encodings.into_iter().find_map(|(mark, encode)| {
        let mark = if original.starts_with(mark) { mark } else { &[] };
        let bytes =
            (original[mark.len()..] == encode(&old)).then(|| [mark, &encode(text)].concat());
        bytes.filter(|bytes| decode(bytes).is_some_and(|read| read == text))
    })
}
