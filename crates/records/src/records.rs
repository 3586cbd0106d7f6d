//! The open data folder.

use std::fs::{self, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use jiff::Timestamp;

use crate::database::{Database, Kept};
use crate::{
    Change, Error, Findings, Job, Judged, Judgement, Order, Record, Search, State, Totals, Visit, folder, job,
};

const MAX_SERIAL: usize = 200;

/// The jobs of one machine. A change is on the disk when its method returns.
pub struct Records {
    root: PathBuf,
    database: Mutex<Database>,
    revision: AtomicU64,
    /// The highest id among the job folders that existed at the start. New ids lie above it, since a database that was
    /// restored from a backup may not know those jobs.
    taken: i64,
    /// The lock on the data folder. The operating system releases it when the process ends, however that happens.
    _lock: fs::File,
}

impl Records {
    /// Opens the data folder, and creates it if necessary. A job that was under way when its process died is marked as
    /// faulted, with a note that says why.
    pub fn open(root: &Path) -> Result<Self, Error> {
        fs::create_dir_all(root).map_err(Error::at(root))?;
        let lock = fs::File::create(root.join("lock")).map_err(Error::at(root))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::Conflict(format!(
                "{}: another recontour has this data folder open; stop it, or choose another folder",
                root.display()
            )),
            TryLockError::Error(error) => Error::at(root)(error),
        })?;
        let database = Database::open(&root.join("records.sqlite"))?.into();
        let mut records = Self { root: root.into(), database, revision: 0.into(), taken: 0, _lock: lock };
        // The scratch folder may not exist, so a failure is ignored.
        let _ = fs::remove_dir_all(records.scratch());
        for folder in [root.join("jobs"), records.parts(), records.scratch()] {
            fs::create_dir_all(&folder).map_err(Error::at(&folder))?;
        }
        let folders = fs::read_dir(root.join("jobs")).map_err(Error::at(root))?.flatten();
        let ids = folders.filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok());
        records.taken = ids.max().unwrap_or(0).into();
        records.recover().map(|()| records)
    }

    fn recover(&self) -> Result<(), Error> {
        let unfinished = self.database().unfinished()?;
        for Job { id, state, cuts, .. } in unfinished.into_iter().filter(|job| job.state != State::Queued) {
            let blade = if cuts > 0 || state == State::Deliver { "may be partly cut" } else { "was not cut" };
            let note = format!(
                "interrupted in state {state}: the service died, or lost its power. The blade {blade}; \
                 start a new job, which scans it again"
            );
            self.change(id, State::Faulted, None, &note)?;
        }
        let unwritten = self.database().kept(Kept::InDatabase)?;
        unwritten.into_iter().try_for_each(|id| self.write_manifest(id))
    }

    fn database(&self) -> MutexGuard<'_, Database> {
        self.database.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write<T>(&self, work: impl FnOnce(&Database) -> Result<T, Error>) -> Result<T, Error> {
        self.database().atomically(work).inspect(|_| _ = self.revision.fetch_add(1, Ordering::Relaxed))
    }

    /// Returns a counter that rises with every change to the records.
    pub fn revision(&self) -> u64 {
        self.revision.load(Ordering::Relaxed)
    }

    /// Queues a job, and gives its id. Spaces round the serial number are dropped.
    pub fn add(&self, order: &Order) -> Result<i64, Error> {
        let order = Order { serial: checked(&order.serial)?.into(), ..order.clone() };
        self.write(|database| {
            let id = database.add(&order, self.taken)?;
            database.change(id, &now(State::Queued, Some(&order.ordered_by), ""))?;
            fs::create_dir_all(self.folder(id)).map_err(Error::at(&self.folder(id))).map(|()| id)
        })
    }

    /// Moves a job to its next state. When that state is final, the job's files are entered in the database and
    /// `job.json` is written.
    pub fn change(&self, id: i64, state: State, by: Option<&str>, note: &str) -> Result<(), Error> {
        // A folder that cannot be read must not keep its job from ending.
        let files = state.is_final().then(|| folder::hash_files(&self.folder(id)).ok()).flatten();
        self.write(|database| {
            let from = database.job(id)?.state;
            if !from.successors().contains(&state) {
                return Err(Error::Conflict(format!("job {id} cannot go from {from} to {state}; look at it again")));
            }
            database.change(id, &now(state, by, note))?;
            files.map_or(Ok(()), |files| database.set_files(id, &files))
        })?;
        if state.is_final() { self.write_manifest(id) } else { Ok(()) }
    }

    fn write_manifest(&self, id: i64) -> Result<(), Error> {
        let database = self.database();
        let record = database.judged(id, database.record(id)?)?;
        folder::write_manifest(&self.folder(id), &record)?;
        database.set_kept(id, Kept::InFolder, record.item.changes.len())
    }

    /// Replaces the job's findings.
    pub fn set_findings(&self, id: i64, findings: &Findings) -> Result<(), Error> {
        self.write(|database| database.set_keys(id, findings))
    }

    /// Replaces the job's judgement of its blade.
    pub fn set_judgement(&self, id: i64, judgement: &Judgement) -> Result<(), Error> {
        self.write(|database| database.set_keys(id, judgement))
    }

    /// Attaches the judgement of the job `id` to `item`, which is that job, its record or its visit.
    pub fn judged<T>(&self, id: i64, item: T) -> Result<Judged<T>, Error> {
        self.database().judged(id, item)
    }

    /// Hashes the files that are in the job's folder, and enters them in the database.
    pub fn enter_files(&self, id: i64) -> Result<(), Error> {
        let files = folder::hash_files(&self.folder(id))?;
        self.write(|database| database.set_files(id, &files))
    }

    /// Gives a finished job the serial number that it lacks.
    pub fn name_blade(&self, id: i64, serial: &str, by: &str) -> Result<(), Error> {
        let serial = checked(serial)?;
        if serial.is_empty() {
            return Err(Error::Invalid("the serial number is empty; give the one on the blade".into()));
        }
        self.write(|database| match database.job(id)? {
            job if !job.order.serial.is_empty() => {
                Err(Error::Conflict(format!("job {id} has a serial number, and a record is never rewritten")))
            }
            job if !job.state.is_final() => {
                Err(Error::Conflict(format!("job {id} is not over; enter its serial number afterwards")))
            }
            job => {
                database.set_serial(id, serial)?;
                database.change(id, &now(job.state, Some(by), "the serial number was entered"))
            }
        })?;
        self.write_manifest(id)
    }

    /// Returns one job, without its changes of state and its files.
    pub fn job(&self, id: i64) -> Result<Job, Error> {
        self.database().job(id)
    }

    /// Returns one job with its changes of state and its files.
    pub fn record(&self, id: i64) -> Result<Record, Error> {
        self.database().record(id)
    }

    /// Returns the jobs that match `search`, newest first.
    pub fn list(&self, search: &Search) -> Result<Vec<Job>, Error> {
        self.database().list(search)
    }

    /// The jobs that wait or run, oldest first.
    pub fn unfinished(&self) -> Result<Vec<Job>, Error> {
        self.database().unfinished()
    }

    /// Returns the visits of the blade with this serial number, oldest first. The number's letter case is ignored.
    pub fn history(&self, serial: &str) -> Result<Vec<Visit>, Error> {
        self.database().of_blade(serial).map(job::visits)
    }

    /// Sums over all jobs.
    pub fn totals(&self) -> Result<Totals, Error> {
        self.database().totals()
    }

    /// Returns the folder that holds a job's files.
    pub fn folder(&self, id: i64) -> PathBuf {
        self.root.join(format!("jobs/{id:06}"))
    }

    /// Returns the folder that holds the parts.
    pub fn parts(&self) -> PathBuf {
        self.root.join("parts")
    }

    /// Returns the folder for what the service has learned of the errors of its cell.
    pub fn learned(&self) -> PathBuf {
        self.parts().with_file_name("learned")
    }

    /// Returns the folder for uploads that are under way. It is emptied at each start.
    pub fn scratch(&self) -> PathBuf {
        self.root.join("scratch")
    }

    /// Opens a file of a job. A symbolic link, or a name that leads out of the job's folder, is refused.
    pub fn file(&self, id: i64, name: &str) -> Result<fs::File, Error> {
        let path = self.folder(self.job(id)?.id).join(name);
        if !(folder::is_plain(name) && path.symlink_metadata().is_ok_and(|found| found.is_file())) {
            return Err(Error::Missing(format!("job {id} has no such file; take a name from its record")));
        }
        fs::File::open(&path).map_err(Error::at(&path))
    }

    /// Writes a job's folder and record as a tar archive.
    pub fn export(&self, id: i64, out: impl Write) -> Result<(), Error> {
        folder::archive(&self.folder(id), &self.judged(id, self.record(id)?)?, out)
    }

    /// The finished jobs that have no copy, or an outdated one, oldest first.
    pub fn uncopied(&self) -> Result<Vec<i64>, Error> {
        self.database().kept(Kept::InFolder)
    }

    /// Copies a job into the folder `to`, which several machines may share. The database is not locked while the files
    /// are copied.
    pub fn copy(&self, id: i64, to: &Path, machine: &str) -> Result<(), Error> {
        let record = self.judged(id, self.record(id)?)?;
        let machine: String = machine.chars().take(40).map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
        let name = format!("{}-{machine}-{id:06}", record.item.job.created.strftime("%Y%m%dT%H%M%SZ"));
        // The owner may have deleted an old job's folder, to free space.
        fs::create_dir_all(self.folder(id)).map_err(Error::at(&self.folder(id)))?;
        folder::copy(&self.folder(id), &record, to, &name)?;
        self.write(|database| database.set_kept(id, Kept::Copied, record.item.changes.len()))
    }

    /// The space that is left for the data folder.
    pub fn free_bytes(&self) -> Result<u64, Error> {
        fs4::available_space(&self.root).map_err(Error::at(&self.root))
    }
}

fn now(state: State, by: Option<&str>, note: &str) -> Change {
    Change { at: Timestamp::now(), state, by: by.map(Into::into), note: note.into() }
}

fn checked(serial: &str) -> Result<&str, Error> {
    let too_long = || Error::Invalid(format!("the serial number has more than {MAX_SERIAL} characters; shorten it"));
    Some(serial.trim()).filter(|serial| serial.chars().count() <= MAX_SERIAL).ok_or_else(too_long)
}
