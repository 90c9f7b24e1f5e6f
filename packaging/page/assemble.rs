//! `assemble ENGINE.wasm OUT.html` puts the page, its scripts, the engine and an example into one file.

use std::error::Error;
use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use wasm_bindgen_cli_support::Bindgen;

fn packed(bytes: &[u8]) -> std::io::Result<String> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::best());
    packer.write_all(bytes)?;
    Ok(BASE64_STANDARD.encode(packer.finish()?))
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, engine, out] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: assemble ENGINE.wasm OUT.html".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(engine).no_modules(true)?.remove_name_section(true).remove_producers_section(true);
    let mut bound = bindgen.generate_output()?;
    // The bindings hold one instance, so a function around them gives each job a new one, with new memory.
    let worker =
        format!("function bindings() {{\n{}\nreturn wasm_bindgen;\n}}\n{}", bound.js(), include_str!("worker.js"));
    let palette = include_str!("../../src/report/format/html/report.css")
        .split_once("\n\n")
        .ok_or("the report has no palette")?
        .0;
    let parts = [
        ("/* style */", format!("{palette}\n{}", include_str!("page.css"))),
        ("/* script */", include_str!("page.js").to_owned()),
        ("{worker}", packed(worker.as_bytes())?),
        ("{example}", packed(include_bytes!("../../examples/march.stp"))?),
        ("{engine}", packed(&bound.wasm_mut().emit_wasm())?),
    ];
    let page =
        parts.iter().fold(include_str!("page.html").to_owned(), |page, (mark, part)| page.replacen(mark, part, 1));
    Ok(std::fs::write(out, page)?)
}
