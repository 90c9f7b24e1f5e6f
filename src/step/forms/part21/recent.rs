//! Lets equal tokens, such as each `.EXACT.`, point at one place in the text. The checks then find that in the
//! processor's cache, where each token's own place would have to come from memory.

use crate::base::text::Span;

#[derive(Default)]
pub struct Recent([Span; 16]);

impl Recent {
    /// An earlier span with the same text, or else this one.
    #[inline(always)]
    pub fn first_of(&mut self, text: &str, span: Span) -> Span {
        let bytes = |span: Span| text.as_bytes().get(span.start as usize..span.end as usize).unwrap_or_default();
        let token = bytes(span);
        let slot = &mut self.0[(token.first().map_or(0, |first| usize::from(*first)) + token.len()) % 16];
        if token.is_empty() || bytes(*slot) != token {
            *slot = span;
        }
        *slot
    }
}
