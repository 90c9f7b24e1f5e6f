//! A zip: lists its members, and unpacks each when it is asked for.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use zip::read::{Config, OwnedZipFileEntry};
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;
use zip::{CompressionMethod, ZipReadOptions};

use super::allowance::Allowance;
use super::inflate::{damaged, read_step};
use crate::base::error::Error;

/// ISO 10303-21 edition 3, annex A.4, gives the root file of an archive this name.
const ROOT_MEMBER: &str = "ISO-10303.p21";
/// Every finding repeats its file's name, and a zip allows one of 64 KiB.
const LONGEST_NAME: usize = 512;
const MEMBER_SIGNATURE: &[u8] = b"PK\x03\x04";
const SPLIT_SIGNATURE: &[u8] = b"PK\x07\x08";
const DIRECTORY_SIGNATURE: &[u8] = b"PK\x01\x02";

/// Holds the packed bytes only. Several threads may read members at once.
pub struct Archive {
    bytes: Vec<u8>,
    /// Without the entries that stand for folders.
    pub members: Vec<Member>,
}

pub struct Member {
    /// As the archive has it. This is text, and never a path to open.
    pub name: String,
    /// The name for reports, which no other member has: a second `a.stp` is `a.stp (2)`.
    pub unique_name: String,
    entry: OwnedZipFileEntry,
}

impl Member {
    /// The size when unpacked, as the archive states it.
    pub fn size(&self) -> u64 {
        self.entry.as_ref().size()
    }

    /// Where it starts in the archive.
    pub(super) fn start(&self) -> u64 {
        self.entry.as_ref().header_start()
    }

    pub fn is_link(&self) -> bool {
        self.entry.as_ref().is_symlink()
    }

    pub fn is_root(&self) -> bool {
        self.unique_name == ROOT_MEMBER
    }

    /// The folders and the file's own name. Some Windows programs part them with backslashes.
    pub fn parts(&self) -> impl Iterator<Item = &str> {
        self.name.split(['/', '\\'])
    }

    pub fn file_name(&self) -> &str {
        self.parts().last().unwrap_or_default()
    }

    /// macOS adds these to a zip unasked.
    fn is_finder_metadata(&self) -> bool {
        self.file_name().starts_with("._") || self.file_name() == ".DS_Store"
    }
}

impl Archive {
    pub(super) fn open(bytes: Vec<u8>, allowance: &Allowance) -> Result<Self, Error> {
        let entries = match read_directory(&bytes, allowance) {
            // Strong encryption hides the directory too. The first member's header still has its flag.
            Err(cause) if cause.is_malformed() && starts_encrypted(&bytes) => return Err(encrypted()),
            Err(cause) if cause.is_malformed() && bytes.starts_with(SPLIT_SIGNATURE) => return Err(split_zip()),
            other => other?,
        };
        let mut names = UniqueNames::default();
        let mut members = Vec::new();
        for entry in entries {
            let listed = entry.as_ref();
            if listed.is_dir() && listed.size() == 0 {
                continue;
            }
            let name = shortened(&listed.name().map_err(refused)?);
            members.push(Member { unique_name: names.next(&name), name, entry });
        }
        Ok(Self { bytes, members })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn into_packed(self) -> Vec<u8> {
        self.bytes
    }

    /// The members that somebody meant to pack.
    fn files(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| !member.is_finder_metadata())
    }

    /// The file of a zip that holds just one.
    pub fn only_file(&self) -> Option<&Member> {
        let mut files = self.files();
        let first = files.next();
        if files.next().is_none() { first } else { None }
    }

    /// The member that stands for the zip where a single file is wanted.
    pub(super) fn main_file(&self) -> Result<&Member, Error> {
        self.only_file().or_else(|| self.files().find(|member| member.is_root())).ok_or_else(|| {
            Error::new(format!("the archive holds {} files, and one file is wanted here", self.files().count()))
                .with_help("unpack it, and name the file that you mean; `plcs check` takes the archive as it is")
        })
    }

    pub fn read(&self, member: &Member, allowance: &Allowance) -> Result<Vec<u8>, Error> {
        let entry = member.entry.as_ref();
        if entry.encrypted() {
            return Err(encrypted());
        }
        require_known(entry.compression())?;
        allowance.expect(member.size())?;
        let packed_size = entry.compressed_size().min(self.bytes.len() as u64);
        let mut packed = Cursor::new(self.bytes.as_slice());
        let mut stream = entry.with_reader(&mut packed, ZipReadOptions::new()).map_err(refused)?;
        let mut bytes = Vec::new();
        let mut outcome = Ok(true);
        while matches!(outcome, Ok(true)) {
            outcome = read_step(&mut stream, &mut bytes, allowance);
        }
        // Members may share one long stream that gives next to nothing, so each costs at least its packed size.
        allowance.spend(packed_size.saturating_sub(bytes.len() as u64))?;
        outcome.map(|_| bytes)
    }
}

/// `ZipArchive` would keep only the last of several members with one name.
fn read_directory(bytes: &[u8], allowance: &Allowance) -> Result<Vec<OwnedZipFileEntry>, Error> {
    let mut zip = ZipIterable::try_new(Cursor::new(bytes), Config::default()).map_err(refused)?;
    let directory = zip.files().map_err(refused)?;
    let mut entries = Vec::new();
    for entry in directory.by_ref() {
        allowance.count_member()?;
        entries.push(OwnedZipFileEntry::from(entry.map_err(refused)?));
    }
    // A directory is found from the end of the file. In two zips that were joined, or one that was cut short after a
    // zip inside it, that is the wrong directory.
    let misses_first =
        bytes.starts_with(MEMBER_SIGNATURE) && entries.iter().all(|entry| entry.as_ref().header_start() > 0);
    let end = directory.reader_mut().position() as usize;
    let misses_last = bytes.get(end..).is_some_and(|rest| rest.starts_with(DIRECTORY_SIGNATURE));
    if misses_first || misses_last {
        return Err(damaged("its directory does not list all of its files"));
    }
    Ok(entries)
}

fn starts_encrypted(bytes: &[u8]) -> bool {
    bytes.starts_with(MEMBER_SIGNATURE) && bytes.get(6).is_some_and(|flags| flags & 1 == 1)
}

fn encrypted() -> Error {
    Error::new("the file is encrypted").with_help("unpack the zip with its password, and check the result")
}

pub(super) fn split_zip() -> Error {
    Error::new("this is one part of a split zip, which is not read").with_help("join the parts, or unpack them")
}

fn refused(cause: ZipError) -> Error {
    match cause {
        ZipError::InvalidPassword => encrypted(),
        ZipError::UnsupportedArchive(kind) => Error::new(format!("this kind of zip is not read: {kind}"))
            .with_help("unpack it with another program, and check the result"),
        _ => damaged(cause),
    }
}

fn require_known(method: CompressionMethod) -> Result<(), Error> {
    match method {
        CompressionMethod::STORE | CompressionMethod::DEFLATE | CompressionMethod::DEFLATE64 => Ok(()),
        CompressionMethod::AES => Err(encrypted()),
        _ => Err(Error::new(format!("the file is packed with a compression that is not read: {method}"))
            .with_help("unpack the zip with another program, or have it packed with Deflate")),
    }
}

/// Keeps the end, which tells what kind of file it is.
fn shortened(name: &str) -> String {
    if name.len() <= LONGEST_NAME {
        return name.to_owned();
    }
    format!("…{}", &name[name.ceil_char_boundary(name.len() - LONGEST_NAME)..])
}

#[derive(Default)]
struct UniqueNames {
    taken: HashSet<String>,
    /// The last number that was tried for each name.
    numbers: HashMap<String, usize>,
}

impl UniqueNames {
    fn next(&mut self, name: &str) -> String {
        let number = self.numbers.entry(as_path(name)).or_default();
        loop {
            *number += 1;
            let candidate = if *number == 1 { name.to_owned() } else { format!("{name} ({number})") };
            if self.taken.insert(as_path(&candidate)) {
                return candidate;
            }
        }
    }
}

/// Baselines and pipelines take a name for a path, and to them `./a.stp` and `a.stp` are one file.
fn as_path(name: &str) -> String {
    name.split('/').filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join("/")
}
