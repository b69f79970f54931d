//! What `compress` and `decompress` do around the coding: choosing, finishing and removing files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::args::{CodecArgs, Placement, Selection, Verbosity};
use crate::files::{self, Durability, Input, Output, Wanted};
use crate::platform::FileId;
use crate::progress::ByteCounter;
use crate::report::Status;
use crate::text::path_name;

/// One direction of coding.
pub trait Conversion {
    /// The files of a folder that it applies to.
    const WANTED: Wanted;

    /// The default output for the file at `source`, or why there is none.
    fn target_of(&self, source: &Path) -> Result<PathBuf>;

    /// Whether the output holds only a range of what the input does.
    fn is_partial(&self) -> bool {
        false
    }

    /// The count that the progress bar follows, which [`convert`](Self::convert) is given as `done`.
    fn work_done(&self, input: &Input) -> ByteCounter;

    /// Codes all of `input` into `output`, and returns what `-v` says about it.
    fn convert(&self, input: &mut Input, output: &mut Output, done: &ByteCounter)
    -> Result<String>;
}

/// The options that the two directions have in common.
#[derive(Args)]
pub struct Job {
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub placement: Placement,
    #[command(flatten)]
    pub codec: CodecArgs,
    #[command(flatten)]
    pub verbosity: Verbosity,
    /// Accepted as by gzip; an archive never holds a name or a time
    #[arg(short, long)]
    no_name: bool,
    #[arg(skip)]
    pub hides_progress: bool,
}

impl Job {
    /// Converts every selected file, going on after a failure.
    pub fn run<C: Conversion>(&self, conversion: &C) -> Result<ExitCode> {
        if let Some(shared) = self.placement.named_output()
            && self.selection.files.len() > 1
        {
            // `-c a b >> b` has to be refused before `a` is written, not when `b`'s turn comes.
            let inputs: Vec<_> = self.selection.operands().filter_map(files::input_id).collect();
            Output::create(shared, self.placement.overwrite(), &inputs)?;
        }
        let mut status = Status::default();
        let mut unconverted = self.inputs_at_risk(C::WANTED);
        for path in files::walk(&self.selection, C::WANTED, self.verbosity) {
            status.check(
                path.and_then(|path| self.convert_file(conversion, &path, &mut unconverted)),
            );
        }
        Ok(status.into())
    }

    /// All the run's inputs, if `-f` could let the output of one replace another.
    fn inputs_at_risk(&self, wanted: Wanted) -> HashSet<FileId> {
        if !self.placement.force || self.placement.named_output().is_some() {
            return HashSet::new();
        }
        // The walk that does the work reports what this one passes over.
        let paths = files::walk(&self.selection, wanted, Verbosity { quiet: true, verbose: false });
        paths.flatten().filter_map(|path| files::input_id(&path)).collect()
    }

    /// An input stays among the `unconverted`, safe from replacement, until its output is whole.
    fn convert_file<C: Conversion>(
        &self,
        conversion: &C,
        path: &Path,
        unconverted: &mut HashSet<FileId>,
    ) -> Result<()> {
        let mut input = Input::open(path)?;
        let name = input.name().to_owned();
        let target = self.target(conversion, path, &input).context(name.clone())?;
        let inputs: Vec<_> = input.id().into_iter().chain(self.code_id()).collect();
        let replaced = FileId::of_path(&target).filter(|_| !files::is_standard_stream(&target));
        ensure!(
            replaced.is_none_or(|id| inputs.contains(&id) || !unconverted.contains(&id)),
            "{name}: its output {} is another input, which would be lost; use -o, or leave that \
             input out",
            path_name(&target)
        );
        let mut output = Output::create(&target, self.placement.overwrite(), &inputs)?;
        if !self.placement.force {
            refuse_archive_on_terminal::<C>(&input, &output)?;
        }

        let done = conversion.work_done(&input);
        let progress = self.shows_progress::<C>(&output).then(|| input.show_progress_of(&done));
        let converted = conversion.convert(&mut input, &mut output, &done);
        drop(progress);
        let culprit = if output.has_failed() { output.name() } else { &name };
        let details = converted.with_context(|| culprit.to_owned())?;

        let output_name = output.name().to_owned();
        if let Some(Err(error)) = input.attributes().map(|source| output.copy_attributes(source)) {
            (self.verbosity).warn(format_args!("{output_name}: mode or times not kept: {error}"));
        }
        let is_named_after_source = output.is_new_file() && self.placement.output.is_none();
        let removes_source = self.removes_source(conversion, &input, &output);
        output.commit(if removes_source { Durability::Synced } else { Durability::Cached })?;
        if let Some(id) = input.id().filter(|_| !conversion.is_partial()) {
            unconverted.remove(&id);
        }
        (self.verbosity).detail(format_args!("{name} -> {output_name}: {details}"));
        if conversion.is_partial() && is_named_after_source {
            let warning = "holds only the range, under the name of the whole; -o gives it another";
            self.verbosity.warn(format_args!("{output_name}: {warning}"));
        }
        if removes_source {
            files::sync_name(&target)
                .with_context(|| format!("{output_name}: written, but {name} was not removed"))?;
            return input.remove();
        }
        if input.has_changed() {
            let warning = "changed while it was being read; the output holds what was read";
            self.verbosity.warn(format_args!("{name}: {warning}"));
        }
        Ok(())
    }

    fn target(&self, conversion: &impl Conversion, path: &Path, input: &Input) -> Result<PathBuf> {
        match self.placement.named_output() {
            Some(named) => Ok(named.to_owned()),
            None if files::is_standard_stream(path) => Ok(path.to_owned()),
            None => {
                let source = input.path().context("is not a regular file; use -c or -o")?;
                conversion.target_of(source)
            }
        }
    }

    fn code_id(&self) -> Option<FileId> {
        self.codec.code.as_deref().and_then(files::input_id)
    }

    fn shows_progress<C: Conversion>(&self, output: &Output) -> bool {
        // Restored bytes sent down a pipe tend to reach the terminal too, by way of `less` or `grep`.
        let shares_terminal = output.is_terminal()
            || (C::WANTED == Wanted::Archives && output.is_pipe() && !self.verbosity.verbose);
        !(self.hides_progress || self.verbosity.quiet || shares_terminal)
    }

    /// Whether `--rm` was given and applies to this file, with a warning where it does not.
    fn removes_source(&self, conversion: &impl Conversion, input: &Input, output: &Output) -> bool {
        if !self.placement.removal.rm || input.path().is_none() {
            return false;
        }
        let reason = if conversion.is_partial() {
            "only a range of it was restored"
        } else if !output.is_new_file() {
            "its output is not a file that aifvzip created"
        } else if !input.is_removable() {
            "it is not a regular file"
        } else if self.code_id().is_some_and(|code| Some(code) == input.id()) {
            "it is the code that the archives need"
        } else {
            return true;
        };
        (self.verbosity).warn(format_args!("{}: not removed, because {reason}", input.name()));
        false
    }
}

fn refuse_archive_on_terminal<C: Conversion>(input: &Input, output: &Output) -> Result<()> {
    match C::WANTED {
        Wanted::Archives => input.refuse_terminal(),
        Wanted::NonArchives => output.refuse_terminal(),
    }
}
