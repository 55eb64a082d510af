"""Hands out the positions that the journal lacks, and records what comes back."""

import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from pathlib import Path

from certify.files import make_folder
from proofs.sweep.finds import drop_undecided, save_find
from proofs.sweep.journal import Journal, Summary, journal_in
from proofs.sweep.plan import AnyPlan, fingerprint
from proofs.sweep.progress import Progress
from proofs.sweep.questions import COUNTEREXAMPLES
from proofs.sweep.trials import Trial, run_trials
from proofs.sweep.workers import Workers

BATCH_SECONDS = 0.25  # long enough to hide the cost of sending a batch, and short enough not to be missed
_LARGEST_BATCH = 500


@dataclass
class Sweep:
    plan: AnyPlan
    end: int
    folder: Path
    time_limit: float
    stop_at_first: bool = False
    resumed: int = 0  # positions that earlier runs had done

    def run(self, workplace: AbstractContextManager[Workers]) -> Summary:
        """The summary does not depend on the workers, the order in which they finish, or earlier interruptions."""
        make_folder(self.folder)
        with journal_in(self.folder, self.plan) as journal:
            self._cut_after(journal.first_counterexample())
            for key in journal.reopen_undecided(self.end, self.time_limit):
                drop_undecided(self.folder, key)
            statuses = journal.statuses(self.end)
            self.resumed = statuses.total()
            if self.resumed < self.end:
                with workplace as workers, closing(Progress(statuses, self.end)) as progress:
                    self._work(journal, workers, progress)
            summary = journal.summary(self.end)
        if summary.statuses.total() != self.end:
            raise RuntimeError(f"the journal has {summary.statuses.total()} of {self.end} positions")
        return summary

    def _cut_after(self, counterexample: int | None) -> None:
        if self.stop_at_first and counterexample is not None:
            self.end = min(self.end, counterexample + 1)

    def _work(self, journal: Journal, workers: Workers, progress: Progress) -> None:
        todo = takewhile(lambda position: position < self.end, chain.from_iterable(journal.missing(self.end)))
        running: set[Future[list[Trial]]] = set()
        size, exhausted = 1, False
        while running or not exhausted:
            capacity = workers.capacity()
            progress.show("" if capacity else "waiting for a worker")
            while len(running) < capacity and not exhausted:
                if batch := list(islice(todo, size)):
                    task = self.plan, fingerprint(self.plan), batch, self.time_limit
                    running.add(workers.executor.submit(run_trials, *task))
                exhausted = not batch
            if not running and not exhausted:
                time.sleep(0.2)
            done, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
            # A failed batch raises, so the sound ones are recorded first.
            for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
                trials = future.result()
                self._keep(journal, trials)
                progress.advance(trial.status for trial in trials)
                size = _next_size(size, trials)

    def _keep(self, journal: Journal, trials: list[Trial]) -> None:
        for trial in trials:  # files first: a position in the journal is never visited again
            if trial.find:
                save_find(self.folder, trial.find)
            self._cut_after(trial.position if trial.status in COUNTEREXAMPLES else None)
        journal.record(trials, self.time_limit)


def _next_size(size: int, trials: list[Trial]) -> int:
    each = max(1e-6, sum(trial.cpu_seconds for trial in trials) / len(trials))
    return max(1, min(2 * size, int(BATCH_SECONDS / each), _LARGEST_BATCH))
