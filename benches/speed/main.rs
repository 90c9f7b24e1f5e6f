//! Measures the `plcs` command against its targets. Each figure is a ratio of two medians. The commands take turns, so
//! that a busy spell on the machine slows both sides of a ratio.
//!
//! `PLCS` names another binary to measure, `P21READ` a STEPcode reader to compare with, and `SKIP_MILLION` leaves out
//! the 1.1 GB fleet and the 1.4 GB delivery.

mod fleet;
#[expect(dead_code, reason = "a fleet is too large to be converted in one piece")]
#[path = "../../tests/suite/part28_data.rs"]
mod part28_data;

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use fleet::Fleet;
use wait4::Wait4;

const RECORDS: usize = 100_000;
const ROUNDS: usize = 11;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    peak_bytes: f64,
}

/// A command that ends with another status has not done the work that is being measured.
struct Job {
    command: Command,
    status: i32,
}

impl Job {
    fn new(program: impl AsRef<OsStr>, args: &[&str], path: Option<&Path>) -> Self {
        let mut command = Command::new(program);
        command.args(args).args(path).stdout(Stdio::null()).stderr(Stdio::null());
        Self { command, status: 0 }
    }

    fn failing(self) -> Self {
        Self { status: 1, ..self }
    }

    fn run(&mut self) -> io::Result<Cost> {
        let start = Instant::now();
        let usage = self.command.spawn()?.wait4()?;
        if usage.status.code() != Some(self.status) {
            return Err(io::Error::other(format!("{:?} ended with {}", self.command, usage.status)));
        }
        Ok(Cost { seconds: start.elapsed().as_secs_f64(), peak_bytes: usage.rusage.maxrss as f64 })
    }
}

/// Each job's median time, and its highest peak of memory.
fn in_turn<const N: usize>(mut jobs: [Job; N], rounds: usize) -> io::Result<[Cost; N]> {
    let mut costs = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (job, costs) in jobs.iter_mut().zip(&mut costs) {
            costs.push(job.run()?);
        }
    }
    Ok(costs.map(|mut costs: Vec<Cost>| {
        costs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        let peak_bytes = costs.iter().map(|cost| cost.peak_bytes).fold(0.0, f64::max);
        Cost { seconds: costs[rounds / 2].seconds, peak_bytes }
    }))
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
        let file = out.into_inner()?;
        // Or else the kernel writes it out during the measurements.
        file.sync_all()?;
        Ok(Input { path, bytes: file.metadata()?.len() as f64 })
    }

    fn fleet(&self, name: &str, fleet: Fleet) -> io::Result<Input> {
        self.input(name, |out| fleet.write_part21(out))
    }

    fn job(&self, args: &[&str], path: &Path) -> Job {
        Job::new(&self.plcs, &[args, &["--no-config"]].concat(), Some(path))
    }

    fn check(&self, input: &Input) -> Job {
        self.job(&["check"], &input.path)
    }
}

fn row(measure: &str, ratio: f64, target: &str, detail: String) {
    println!("| {measure} | {ratio:.2}× | {target} | {detail} |");
}

fn memory(measure: &str, target: &str, cost: Cost, input: &Input) {
    let sizes = format!("{:.0} MB for {:.0} MB", cost.peak_bytes / 1e6, input.bytes / 1e6);
    row(measure, cost.peak_bytes / input.bytes, target, sizes);
}

fn compare(measure: &str, target: &str, jobs: [Job; 2], rounds: usize) -> io::Result<Cost> {
    let [one, other] = in_turn(jobs, rounds)?;
    let detail = format!("{:.0} ms against {:.0} ms", one.seconds * 1e3, other.seconds * 1e3);
    row(measure, one.seconds / other.seconds, target, detail);
    Ok(one)
}

fn main() -> io::Result<()> {
    let plcs = std::env::var_os("PLCS").unwrap_or_else(|| env!("CARGO_BIN_EXE_plcs").into());
    let bench = Bench { plcs, folder: tempfile::tempdir()? };
    println!("| Measure | Ratio | Target | From |\n| --- | --- | --- | --- |");
    let fleet = bench.fleet("fleet.stp", Fleet::of(RECORDS))?;
    let jobs = [bench.check(&fleet), Job::new("md5sum", &[], Some(&fleet.path))];
    let cost = compare("100,000 records, time against `md5sum`", "at most 2.5×", jobs, ROUNDS)?;
    memory("Peak memory against the file's size", "at most 2.3×", cost, &fleet);
    other_forms(&bench, &fleet)?;
    let jobs = [bench.job(&["check", "--profile", "plausibility"], &fleet.path), bench.check(&fleet)];
    compare("With `--profile plausibility` against without", "at most 1.5×", jobs, ROUNDS)?;
    queries(&bench, &fleet)?;
    scaling(&bench, &fleet)?;
    tables(&bench)?;
    start_up(&bench)?;
    awkward_shapes(&bench, &fleet)?;
    many_findings(&bench, &fleet)?;
    repairs(&bench)?;
    if let Some(reader) = std::env::var_os("P21READ") {
        let mut peer = Job::new(reader, &[], Some(&fleet.path));
        peer.command.current_dir(bench.folder.path()).arg("copy.stp");
        compare("STEPcode's `p21read` against `plcs`", "", [peer, bench.check(&fleet)], 3)?;
    }
    growth(&bench)
}

fn queries(bench: &Bench, fleet: &Input) -> io::Result<()> {
    let register = bench.input("register.csv", |out| {
        writeln!(out, "Tail No.,Base")?;
        (0..RECORDS).try_for_each(|index| writeln!(out, "SN-{index},Northfield"))
    })?;
    let register = format!("fleet={}", register.path.display());
    let job = |input: &Input| bench.job(&["check", "--profile", "fleet", "--register", &register], &input.path);
    let measure = "With `--profile fleet` and a register of 100,000 rows against without";
    compare(measure, "at most 3×", [job(fleet), bench.check(fleet)], ROUNDS)?;
    let tenth = bench.fleet("tenth.stp", Fleet::of(RECORDS / 10))?;
    compare("With those, 100,000 records against 10,000", "at most 12×", [job(fleet), job(&tenth)], ROUNDS).map(drop)
}

fn scaling(bench: &Bench, fleet: &Input) -> io::Result<()> {
    let tenth = bench.fleet("tenth.stp", Fleet::of(RECORDS / 10))?;
    compare("100,000 records against 10,000", "at most 12×", [bench.check(fleet), bench.check(&tenth)], ROUNDS)?;
    if std::env::var_os("SKIP_MILLION").is_none() {
        let million = bench.fleet("million.stp", Fleet::of(RECORDS * 10))?;
        compare("1,000,000 records against 100,000", "at most 12×", [bench.check(&million), bench.check(fleet)], 7)?;
        fs::remove_file(million.path)?;
        delivery(bench)?;
    }
    let jobs = ["1", "2"].map(|jobs| bench.job(&["check", "--jobs", jobs], &fleet.path));
    compare("`--jobs 1` against `--jobs 2`", "at least 1.6×", jobs, ROUNDS).map(drop)
}

fn delivery(bench: &Bench) -> io::Result<()> {
    const FILES: usize = 12;
    let folder = bench.folder.path().join("delivery");
    fs::create_dir(&folder)?;
    for index in 0..FILES {
        bench.fleet(&format!("delivery/{index:02}.stp"), Fleet { first: index * RECORDS, ..Fleet::of(RECORDS) })?;
    }
    let [together, apart] = in_turn([bench.job(&["check", "--together"], &folder), bench.job(&["check"], &folder)], 5)?;
    let times = format!("{:.0} ms against {:.0} ms", together.seconds * 1e3, apart.seconds * 1e3);
    row("12 files of 100,000 records, together against apart", together.seconds / apart.seconds, "at most 1.5×", times);
    let more = (together.peak_bytes - apart.peak_bytes) / (FILES * RECORDS) as f64;
    let peaks = format!("{:.0} MB against {:.0} MB", together.peak_bytes / 1e6, apart.peak_bytes / 1e6);
    println!("| Their further memory, for each record | {more:.0} bytes | at most 200 | {peaks} |");

    let new = bench.fleet("new.stp", Fleet { first: FILES * RECORDS, ..Fleet::of(100) })?;
    let mut against = bench.job(&["check"], &new.path);
    against.command.arg("--previous").arg(&folder);
    let mut export = bench.job(&["export"], &folder);
    export.command.arg("-o").arg(bench.folder.path().join("year.sqlite"));
    let [against, export, apart] = in_turn([against, export, bench.job(&["check"], &folder)], 3)?;
    for (measure, cost, target) in [
        ("Those files as `--previous` against their check", against, "at most 1.5×"),
        ("Their export to SQLite against their check", export, "at most 4×"),
    ] {
        let times = format!("{:.0} ms against {:.0} ms", cost.seconds * 1e3, apart.seconds * 1e3);
        row(measure, cost.seconds / apart.seconds, target, times);
    }
    let more = (against.peak_bytes - apart.peak_bytes) / (FILES * RECORDS) as f64;
    let peaks = format!("{:.0} MB against {:.0} MB", against.peak_bytes / 1e6, apart.peak_bytes / 1e6);
    println!("| Further memory with `--previous`, for each earlier record | {more:.0} bytes | at most 400 | {peaks} |");
    fs::remove_dir_all(folder)
}

fn tables(bench: &Bench) -> io::Result<()> {
    let fleet = Fleet::of(RECORDS);
    let calls = bench.input("fleet.calls", |out| fleet.write_calls(out))?;
    let csv = bench.input("fleet.csv", |out| fleet.write_csv(out))?;
    let workbook = bench.input("fleet.xlsx", |out| fleet.write_xlsx(out))?;
    for (form, table) in [("CSV", csv), ("a workbook", workbook)] {
        let jobs = [bench.job(&["check", "--zone", "UTC"], &table.path), bench.check(&calls)];
        compare(&format!("100,000 rows of {form} against the same as calls"), "at most 2×", jobs, ROUNDS)?;
    }
    Ok(())
}

fn start_up(bench: &Bench) -> io::Result<()> {
    // A version manager's shim in front of Python would flatter the ratio.
    let python = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output()?.stdout;
    let python = Job::new(String::from_utf8_lossy(&python).trim(), &["-c", "pass"], None);
    let small = bench.job(&["check"], &Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/march.stp")).failing();
    compare("`examples/march.stp` against `python3 -c pass`", "at most 2×", [small, python], 41).map(drop)
}

fn awkward_shapes(bench: &Bench, fleet: &Input) -> io::Result<()> {
    let per_byte = |name: &str, job: Job, bytes: f64| {
        let [cost, ordinary] = in_turn([job, bench.check(fleet)], ROUNDS)?;
        let ratio = (cost.seconds / bytes) / (ordinary.seconds / fleet.bytes);
        let detail = format!("{:.0} ms for {:.0} MB", cost.seconds * 1e3, bytes / 1e6);
        row(&format!("Time per byte: {name}"), ratio, "at most 3×", detail);
        Ok::<_, io::Error>(())
    };
    let plain = Fleet::of(RECORDS);
    let shapes = [
        ("one line", Fleet { is_one_line: true, ..plain }),
        ("one assignment with 60,000 items", Fleet { sharing_a_date: 60_000, ..plain }),
    ];
    for (name, shape) in shapes {
        let input = bench.fleet("shape.stp", shape)?;
        per_byte(name, bench.check(&input), input.bytes)?;
    }
    let faulty = bench.fleet("shape.stp", Fleet { fault_every: Some(10), ..plain })?;
    for format in ["pretty", "json"] {
        let job = bench.job(&["check", "--format", format], &faulty.path).failing();
        per_byte(&format!("10% faulty records, `{format}` report"), job, faulty.bytes)?;
    }
    let folder = bench.folder.path().join("small");
    fs::create_dir(&folder)?;
    let sizes = (0..2000).map(|index| Ok(bench.fleet(&format!("small/{index}.stp"), Fleet::of(10))?.bytes));
    let bytes = sizes.sum::<io::Result<f64>>()?;
    per_byte("2,000 files of 10 records", bench.job(&["check"], &folder), bytes)
}

fn many_findings(bench: &Bench, clean: &Input) -> io::Result<()> {
    let faulty = bench.fleet("shape.stp", Fleet { has_extra_attributes: true, ..Fleet::of(RECORDS) })?;
    for (format, memory_target) in [("pretty", "at most 5×"), ("json", "at most 6×")] {
        let jobs = [bench.job(&["check", "--format", format], &faulty.path).failing(), bench.check(clean)];
        let measure = format!("An error in every instance, `{format}` report, against none");
        let cost = compare(&measure, "at most 5×", jobs, ROUNDS)?;
        memory("Its peak memory against the file's size", memory_target, cost, &faulty);
    }
    Ok(())
}

fn repairs(bench: &Bench) -> io::Result<()> {
    let repaired = bench.folder.path().join("repaired.stp");
    let [whole, tenth] = [RECORDS, RECORDS / 10].map(|records| {
        let input = bench.fleet(&records.to_string(), Fleet { fault_every: Some(10), ..Fleet::of(records) })?;
        Ok::<_, io::Error>(bench.job(&["fix", "--unsafe-fixes", "-o", &repaired.to_string_lossy()], &input.path))
    });
    let jobs = [whole?.failing(), tenth?.failing()];
    compare("`fix` of 100,000 records against 10,000, 10% faulty", "at most 12×", jobs, 5).map(drop)
}

/// Each against the check of the same records in Part 21, but for PLCSlib, which has other records.
fn other_forms(bench: &Bench, fleet: &Input) -> io::Result<()> {
    let plcslib = bench.input("fleet.xml", |out| Fleet::of(RECORDS).write_plcslib(out))?;
    let jobs = [bench.check(&plcslib), Job::new("xmllint", &["--noout"], Some(&plcslib.path))];
    compare("PLCSlib `check` against `xmllint --noout`", "at most 1×", jobs, ROUNDS)?;

    let listed = bench.folder.path().join("listed.calls");
    bench.job(&["list", "-o", &listed.to_string_lossy()], &fleet.path).run()?;
    let part28 = bench.input("fleet.p28", |out| {
        writeln!(out, "<uos>")?;
        for line in BufReader::new(File::open(&fleet.path)?).lines() {
            out.write_all(part28_data::element(&line?).unwrap_or_default().as_bytes())?;
        }
        writeln!(out, "</uos>")
    })?;
    let runs = [
        ("`list`", bench.job(&["list"], &fleet.path), ["at most 4×", "at most 2×"]),
        ("`check` of the listed calls", bench.job(&["check"], &listed), ["at most 3×", "at most 2×"]),
        ("`check` of Part 28", bench.check(&part28), ["", ""]),
        ("`summary`", bench.job(&["summary"], &fleet.path), ["", ""]),
    ];
    for (name, job, [time_target, memory_target]) in runs {
        let [cost, plain] = in_turn([job, bench.check(fleet)], 7)?;
        let times = format!("{:.0} ms against {:.0} ms", cost.seconds * 1e3, plain.seconds * 1e3);
        row(&format!("{name} against `check` of Part 21"), cost.seconds / plain.seconds, time_target, times);
        let peaks = format!("{:.0} MB against {:.0} MB", cost.peak_bytes / 1e6, plain.peak_bytes / 1e6);
        row("Its peak memory against that one's", cost.peak_bytes / plain.peak_bytes, memory_target, peaks);
    }
    fs::remove_file(part28.path)
}

fn growth(bench: &Bench) -> io::Result<()> {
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
        let [tenth, whole] = [RECORDS / 10, RECORDS]
            .map(|records| bench.input(&records.to_string(), |out| write(Fleet::of(records), out)));
        let (tenth, whole) = (tenth?, whole?);
        let size = whole.bytes / 1e6;
        let [tenth, Cost { seconds, peak_bytes }] =
            in_turn([tenth, whole].map(|input| bench.job(&[command], &input.path)), 3)?;
        let (rate, peak, growth) = (size / seconds, peak_bytes / 1e6, seconds / tenth.seconds);
        println!(
            "| {form}, `{command}` | {size:.0} MB | {seconds:.2} s | {rate:.0} MB/s | {peak:.0} MB | {growth:.1}× |"
        );
    }
    Ok(())
}
