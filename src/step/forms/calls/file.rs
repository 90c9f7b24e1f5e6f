//! Reads a file of calls to be checked.

use rayon::prelude::*;

use super::parser::{Call, Parser, invalid, next_call};
use crate::base::text::Span;
use crate::finding::Finding;

const RUN_BYTES: usize = 1 << 19;

pub fn read(text: &str) -> (Vec<Call<'_>>, Vec<Finding>) {
    read_from(text, 0)
}

/// For a file that starts at an offset of the text, and ends with it.
pub fn read_from(text: &str, first: usize) -> (Vec<Call<'_>>, Vec<Finding>) {
    read_in_runs(text, first, RUN_BYTES)
}

/// Runs are read side by side, each from where a call seems to start. One is used if the reading before it has ended
/// exactly there, and it has no fault. Any other is read again, in its turn.
fn read_in_runs(text: &str, first: usize, run_bytes: usize) -> (Vec<Call<'_>>, Vec<Finding>) {
    let next_start = |start: &usize| (*start < text.len()).then(|| next_call(text, start.saturating_add(run_bytes)));
    let bounds: Vec<usize> = std::iter::successors(Some(first), next_start).collect();
    let guess = |run: &[usize]| {
        let mut parser = Parser::new(text, run[0]);
        let calls = if run[0] == first && run[1] == text.len() { None } else { Some(read_until(&mut parser, run[1])) };
        Some((calls?, parser.at)).filter(|_| parser.findings.is_empty() && parser.curly.is_none())
    };
    let guesses: Vec<_> = bounds.par_windows(2).with_max_len(1).map(guess).collect();

    let mut parser = Parser::new(text, first);
    let mut calls = Vec::with_capacity(guesses.iter().flatten().map(|(calls, _)| calls.len()).sum());
    for (run, guessed) in bounds.windows(2).zip(guesses) {
        match guessed.filter(|_| parser.at == run[0]) {
            Some((more, end)) => {
                calls.extend(more);
                parser.at = end;
            }
            None => calls.extend(read_until(&mut parser, run[1])),
        }
    }
    if calls.is_empty() {
        parser.findings.push(invalid(
            Span::new(first, first),
            "the file is empty but for comments",
            "write a call, or remove the file",
        ));
    }
    parser.findings.extend(parser.curly.take());
    (calls, parser.findings)
}

/// The calls that start before an offset.
fn read_until<'t>(parser: &mut Parser<'t>, end: usize) -> Vec<Call<'t>> {
    let (mut calls, mut arguments) = (Vec::new(), Vec::new());
    loop {
        parser.skip_trivia();
        if parser.at >= end || parser.rest().trim_start_matches(['\0', '\x1a', '\n', '\r']).is_empty() {
            return calls;
        }
        let (start, mut call) = (parser.at, Call::default());
        if let Err(finding) = parser.head(&mut call).and_then(|()| parser.arguments(&mut arguments, |_| {})) {
            parser.findings.push(*finding);
            parser.at = next_call(parser.text, call.head.end.max(start as u32 + 1) as usize);
            call.is_broken = true;
        }
        call.arguments.reserve_exact(arguments.len());
        call.arguments.append(&mut arguments);
        calls.push(Call { span: Span::new(start, parser.at), ..call });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const PIECES: [&str; 11] = [
        "/a(b='c')/\n",
        "@1 /a(b='c',\n  d='it''s')/",
        "@é\n/a()/\n",
        "-- /a(b='c')/ /d()/\n",
        "/a(b='x)/ /c(d=')/\n",
        "/a(b='unclosed)/\n",
        "/a(b=‘curly’)/\r\n",
        "/a(b='c')\n",
        "/a(b=c d='e')/\n",
        "stray ü",
        "\0\n",
    ];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn where_a_file_is_split_changes_nothing(
            pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 1..20),
            run_bytes in 1usize..60,
        ) {
            let text = pieces.concat();
            let outcome = |run_bytes| format!("{:?}", read_in_runs(&text, 0, run_bytes));
            prop_assert_eq!(outcome(run_bytes), outcome(usize::MAX));
        }
    }
}
