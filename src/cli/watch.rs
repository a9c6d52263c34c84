//! Waits until a project's files change.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use glsl_multiview::inline::is_host;
use glsl_multiview::project::{CONFIG_FILE_NAME, Inputs, Project, has_shader_extension, real_path};
use glsl_multiview::{Code, Diagnostic};
use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

/// An editor saves in several steps. They count as one change once it has been quiet for this long.
const QUIET: Duration = Duration::from_millis(50);

/// Make one before the first run, so that no change is missed. Then, for ever: open the project,
/// convert it, [`Watcher::follow`] it, [`Watcher::wait`].
pub struct Watcher {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// The inputs that are folders, watched with all that is in them.
    trees: Vec<PathBuf>,
    /// Folders that are watched for single files. An editor replaces a file, which would end a watch on the file itself.
    folders: BTreeSet<PathBuf>,
    files: BTreeSet<PathBuf>,
    output: Option<PathBuf>,
    inline: bool,
    copy_files: bool,
}

impl Watcher {
    pub fn new(inputs: &Inputs) -> Result<Self, Diagnostic> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender).map_err(|error| cannot_watch(&error))?;
        let (trees, files): (Vec<_>, Vec<_>) =
            inputs.paths.iter().map(|path| real_path(path)).partition(|p| p.is_dir());
        let output = inputs.output.as_deref().map(real_path);
        let (folders, inline, copy_files) = (BTreeSet::new(), inputs.inline, inputs.copy_files);
        let mut this = Self { watcher, events, trees, folders, files: BTreeSet::new(), output, inline, copy_files };
        for tree in &this.trees {
            this.watcher.watch(tree, RecursiveMode::Recursive).map_err(|error| cannot_watch(&error))?;
        }
        // A config file may yet appear, or be mended, in any folder above an input. An input may be replaced whole.
        let above = this.trees.iter().chain(&files).flat_map(|input| input.ancestors().skip(1));
        let configs: Vec<_> = above.map(|folder| folder.join(CONFIG_FILE_NAME)).collect();
        this.add_files(files.into_iter().chain(configs));
        Ok(this)
    }

    /// Also watches what a run has read: included files, config files and the targets of links.
    pub fn follow(&mut self, project: &Project) {
        let files = project.dependencies();
        let new: Vec<_> = files.into_iter().filter(|file| !self.files.contains(file)).collect();
        self.add_files(new.into_iter().flat_map(|file| [real_path(&file), file]));
    }

    /// Watches these absolute paths too.
    pub fn add_files(&mut self, files: impl Iterator<Item = PathBuf>) {
        for file in files {
            let folder = file.ancestors().skip(1).find(|folder| self.folders.contains(*folder) || folder.is_dir());
            // A folder that cannot be watched, such as an unreadable one far above, is no reason to stop.
            if let Some(folder) = folder.filter(|folder| !self.is_in_tree(folder) && !self.folders.contains(*folder))
                && self.watcher.watch(folder, RecursiveMode::NonRecursive).is_ok()
            {
                self.folders.insert(folder.to_owned());
            }
            self.files.insert(file);
        }
    }

    /// Blocks until something has changed that could change the results.
    pub fn wait(&mut self) -> Result<(), Diagnostic> {
        let mut changed: Vec<PathBuf> = Vec::new();
        let mut quiet_at: Option<Instant> = None;
        loop {
            let event = match quiet_at {
                None => self.events.recv().map_err(|error| cannot_watch(&error))?,
                Some(at) => match self.events.recv_timeout(at.saturating_duration_since(Instant::now())) {
                    Ok(event) if Instant::now() < at + QUIET => event,
                    _ => break,
                },
            };
            // After an error, such as a full queue, anything may have changed.
            if event.as_ref().map_or(true, |event| self.matters(event)) {
                quiet_at = Some(Instant::now() + QUIET);
                changed.extend(event.into_iter().flat_map(|event| event.paths));
            }
        }
        self.renew(&changed);
        Ok(())
    }

    /// A watch ends with its folder, so one that was deleted and made again needs a new one.
    fn renew(&mut self, changed: &[PathBuf]) {
        let trees = self.trees.iter().map(|tree| (tree, RecursiveMode::Recursive));
        for (folder, mode) in trees.chain(self.folders.iter().map(|folder| (folder, RecursiveMode::NonRecursive))) {
            if changed.iter().any(|path| folder.starts_with(path)) {
                drop(self.watcher.watch(folder, mode));
            }
        }
        let below = self.files.iter().filter(|file| changed.iter().any(|path| file.starts_with(path)));
        self.add_files(below.cloned().collect::<Vec<_>>().into_iter());
    }

    fn is_in_tree(&self, path: &Path) -> bool {
        self.trees.iter().any(|tree| path.starts_with(tree))
    }

    fn matters(&self, event: &Event) -> bool {
        // Our own reading raises events too.
        let is_read = matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write));
        event.need_rescan() || (!is_read && event.paths.iter().any(|path| self.path_matters(path)))
    }

    fn path_matters(&self, path: &Path) -> bool {
        let is_or_holds_a_file = self.files.range(path.to_owned()..).next().is_some_and(|file| file.starts_with(path));
        // Unless the inputs lie in the output folder, all that happens there is our own doing.
        let is_output = self.output.as_ref().is_some_and(|output| {
            path.starts_with(output)
                && !self.trees.iter().any(|tree| tree.starts_with(output) && path.starts_with(tree))
        });
        let could_be_input = || {
            has_shader_extension(path)
                || (self.is_in_tree(path)
                    && (path.ends_with(CONFIG_FILE_NAME)
                        || (self.inline && is_host(&path.to_string_lossy()))
                        || self.copy_files
                        || path.is_dir()))
        };
        // A new output folder is written beside its place, under a name of ours.
        let is_draft = || path.iter().any(|name| name.to_string_lossy().starts_with(".glsl-multiview-"));
        is_or_holds_a_file || (!is_output && could_be_input() && !is_draft())
    }
}

fn cannot_watch(error: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::Io, format!("cannot watch for changes: {error}"))
}
