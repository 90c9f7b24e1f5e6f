//! Measures the `plcs` command against its targets. Each figure is a ratio within one run, of the best of several tries.
//!
//! `PLCS` names another binary to measure, `P21READ` a STEPcode reader to compare with, and `SKIP_MILLION` leaves out
//! the 1.1 GB fleet.

mod fleet;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use fleet::Fleet;
use wait4::Wait4;

const RECORDS: usize = 100_000;
const TRIES: usize = 7;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    peak_bytes: f64,
}

/// A command that ends with another status has not done the work that is being measured.
fn measure(command: &mut Command, status: i32, tries: usize) -> io::Result<Cost> {
    let mut best = Cost { seconds: f64::MAX, peak_bytes: 0.0 };
    for _ in 0..tries {
        let start = Instant::now();
        let usage = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
        if usage.status.code() != Some(status) {
            return Err(io::Error::other(format!("{command:?} ended with {}", usage.status)));
        }
        best.seconds = best.seconds.min(start.elapsed().as_secs_f64());
        best.peak_bytes = best.peak_bytes.max(usage.rusage.maxrss as f64);
    }
    Ok(best)
}

struct Bench {
    plcs: OsString,
    folder: tempfile::TempDir,
}

struct Input {
    path: PathBuf,
    bytes: f64,
}

impl Bench {
    fn input(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Input> {
        let path = self.folder.path().join(name);
        let mut out = BufWriter::new(File::create(&path)?);
        write(&mut out)?;
        let bytes = out.into_inner()?.metadata()?.len() as f64;
        Ok(Input { path, bytes })
    }

    fn fleet(&self, name: &str, fleet: Fleet) -> io::Result<Input> {
        self.input(name, |out| fleet.write_part21(out))
    }

    fn run(&self, args: &[&str], path: &Path, status: i32, tries: usize) -> io::Result<Cost> {
        measure(Command::new(&self.plcs).args(args).arg("--no-config").arg(path), status, tries)
    }

    fn check(&self, input: &Input) -> io::Result<Cost> {
        self.run(&["check"], &input.path, 0, TRIES)
    }
}

fn row(measure: &str, ratio: f64, target: &str, detail: String) {
    println!("| {measure} | {ratio:.2}× | {target} | {detail} |");
}

fn against(ours: Cost, theirs: Cost) -> String {
    format!("{:.1} ms against {:.1} ms", ours.seconds * 1e3, theirs.seconds * 1e3)
}

fn main() -> io::Result<()> {
    let plcs = std::env::var_os("PLCS").unwrap_or_else(|| env!("CARGO_BIN_EXE_plcs").into());
    let bench = Bench { plcs, folder: tempfile::tempdir()? };
    println!("| Measure | Ratio | Target | From |\n| --- | --- | --- | --- |");
    let fleet = bench.fleet("fleet.stp", Fleet::of(RECORDS))?;
    let cost = bench.check(&fleet)?;
    let hash = measure(Command::new("md5sum").arg(&fleet.path), 0, TRIES)?;
    row("100,000 records, time against `md5sum`", cost.seconds / hash.seconds, "at most 4×", against(cost, hash));
    let sizes = format!("{:.0} MB for {:.0} MB", cost.peak_bytes / 1e6, fleet.bytes / 1e6);
    row("Peak memory against the file's size", cost.peak_bytes / fleet.bytes, "at most 3×", sizes);
    scaling(&bench, &fleet, cost)?;
    start_up(&bench)?;
    awkward_shapes(&bench, cost.seconds / fleet.bytes)?;
    if let Some(reader) = std::env::var_os("P21READ") {
        let peer =
            measure(Command::new(reader).current_dir(bench.folder.path()).arg(&fleet.path).arg("copy.stp"), 0, 1)?;
        row("STEPcode's `p21read` against `plcs`", peer.seconds / cost.seconds, "", against(peer, cost));
    }
    other_forms(&bench)
}

fn scaling(bench: &Bench, fleet: &Input, cost: Cost) -> io::Result<()> {
    let tenth = bench.check(&bench.fleet("tenth.stp", Fleet::of(RECORDS / 10))?)?;
    row("100,000 records against 10,000", cost.seconds / tenth.seconds, "at most 12×", against(cost, tenth));
    if std::env::var_os("SKIP_MILLION").is_none() {
        let input = bench.fleet("million.stp", Fleet::of(RECORDS * 10))?;
        let million = bench.run(&["check"], &input.path, 0, 3)?;
        fs::remove_file(input.path)?;
        row("1,000,000 records against 100,000", million.seconds / cost.seconds, "at most 12×", against(million, cost));
    }
    let [one, two] = ["1", "2"].map(|jobs| bench.run(&["check", "--jobs", jobs], &fleet.path, 0, TRIES));
    let (one, two) = (one?, two?);
    row("`--jobs 1` against `--jobs 2`", one.seconds / two.seconds, "at least 1.6×", against(one, two));
    Ok(())
}

fn start_up(bench: &Bench) -> io::Result<()> {
    // A version manager's shim in front of Python would flatter the ratio.
    let python = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output()?.stdout;
    let python = measure(Command::new(String::from_utf8_lossy(&python).trim()).args(["-c", "pass"]), 0, 40)?;
    let small = bench.run(&["check"], &Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/march.stp"), 1, 40)?;
    row(
        "`examples/march.stp` against `python3 -c pass`",
        small.seconds / python.seconds,
        "at most 2×",
        against(small, python),
    );
    Ok(())
}

fn awkward_shapes(bench: &Bench, seconds_per_byte: f64) -> io::Result<()> {
    let per_byte = |name: &str, cost: Cost, bytes: f64| {
        let detail = format!("{:.0} ms for {:.0} MB", cost.seconds * 1e3, bytes / 1e6);
        row(&format!("Time per byte: {name}"), cost.seconds / bytes / seconds_per_byte, "at most 3×", detail);
    };
    let plain = Fleet::of(RECORDS);
    let shapes = [
        ("one line", Fleet { is_one_line: true, ..plain }, &["check"][..], 0),
        (
            "10% faulty records, JSON report",
            Fleet { fault_every: Some(10), ..plain },
            &["check", "--format", "json"],
            1,
        ),
        ("one assignment with 60,000 items", Fleet { sharing_a_date: 60_000, ..plain }, &["check"], 0),
    ];
    for (name, fleet, args, status) in shapes {
        let input = bench.fleet("shape.stp", fleet)?;
        per_byte(name, bench.run(args, &input.path, status, TRIES)?, input.bytes);
    }
    let folder = bench.folder.path().join("small");
    fs::create_dir(&folder)?;
    let sizes = (0..2000).map(|index| Ok(bench.fleet(&format!("small/{index}.stp"), Fleet::of(10))?.bytes));
    let bytes = sizes.sum::<io::Result<f64>>()?;
    per_byte("2,000 files of 10 records", bench.run(&["check"], &folder, 0, TRIES)?, bytes);
    Ok(())
}

fn other_forms(bench: &Bench) -> io::Result<()> {
    type Writer = fn(Fleet, &mut dyn Write) -> io::Result<()>;
    println!("\n| 100,000 records | Size | Time | Throughput | Peak memory | Time against 10,000 |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let runs: [(&str, &str, Writer); 4] = [
        ("PLCSlib XML", "check", Fleet::write_plcslib),
        ("Calls", "check", Fleet::write_calls),
        ("Calls", "expand", Fleet::write_calls),
        ("Part 21", "list", Fleet::write_part21),
    ];
    for (form, command, write) in runs {
        let at = |records: usize| {
            let input = bench.input("other", |out| write(Fleet::of(records), out))?;
            Ok::<_, io::Error>((bench.run(&[command], &input.path, 0, 3)?, input.bytes / 1e6))
        };
        let ((tenth, _), (Cost { seconds, peak_bytes }, size)) = (at(RECORDS / 10)?, at(RECORDS)?);
        let (rate, peak, growth) = (size / seconds, peak_bytes / 1e6, seconds / tenth.seconds);
        println!(
            "| {form}, `{command}` | {size:.0} MB | {seconds:.2} s | {rate:.0} MB/s | {peak:.0} MB | {growth:.1}× |"
        );
    }
    Ok(())
}
