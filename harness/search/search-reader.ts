import type { Schedule } from '../base/result.js';
import type { Plan } from '../base/task.js';
import type { Operation } from '../describe/description.js';
import { breaksAll } from '../judge/judge.js';
import { type CleanRecord, contaminationIn } from '../trial/clean-record.js';
import type { TrialReader } from '../trial/sweep.js';
import type { Trial } from '../trial/trial.js';
import { type Attempt, claimFor, type Session, siteOf } from '../trial/trial-step.js';
import { Tally } from './tally.js';
import { Witnesses } from './witnesses.js';

/** Ends a search: no later trial could be trusted. */
export class Contamination extends Error {}

/** Hands the trials of a piece of the search to its tally and its witnesses, once it knows that they can be trusted. */
export class SearchReader implements TrialReader {
  readonly tally: Tally;
  readonly witnesses = new Witnesses();
  readonly notes = new Set<string>();
  readonly schedules: readonly Schedule[];
  /** The number of the scenario in hand. */
  scenario = 0;
  readonly #session: Session;
  readonly #reference: CleanRecord;
  readonly #isWary: boolean;
  /** For each site of each operation, how it has been failed in this block. A hang is slow, so after one it is left alone. */
  readonly #sites = new Map<Operation, Map<string, { failures: string[]; hasHung: boolean }>>();

  /** If it is wary, fresh subjects are tried after every trial, not only after those that show something new. */
  constructor(session: Session, reference: CleanRecord, schedules: readonly Schedule[], isWary: boolean) {
    this.tally = new Tally(session.description);
    this.schedules = schedules;
    this.#session = session;
    this.#reference = reference;
    this.#isWary = isWary;
  }

  skips(attempt: Attempt): boolean {
    const isSkipped = attempt.injection !== undefined && this.#siteOf(attempt).hasHung;
    if (isSkipped) this.tally.skipped++;
    return isSkipped;
  }

  *read(trial: Trial): Plan<boolean> {
    const { at, injection, verdict } = trial;
    const site = this.#siteOf(trial);
    const findings = verdict[claimFor(trial)];
    const isFirst = !site.failures.includes(injection?.failure ?? '');
    if (isFirst) site.failures.push(injection?.failure ?? '');
    const isNews = isFirst || findings.some((finding) => this.witnesses.isShortest(trial, finding));
    if (this.#isWary || isNews) yield* this.tryFreshSubjects();

    this.tally.addTrial(at.clean, injection, verdict, findings.length > 0);
    for (const finding of findings) this.witnesses.offer(trial, finding, this.scenario);
    if (findings.some(({ kind }) => kind === 'hang')) {
      site.hasHung = true;
      this.#session.hangs.noteHungSite(at.clean.step.operation.name, siteOf(trial));
    }
    return false;
  }

  noteVanished(attempt: Attempt): void {
    this.tally.skipped++;
    this.notes.add(
      `Some calls of "${siteOf(attempt)}" are made only the first time in a process, so they could not be failed. ` +
        'If a cache in a module spares the others, empty it in create.',
    );
  }

  /** Throws Contamination if fresh subjects no longer behave as they did before any fault. */
  *tryFreshSubjects(): Plan<void> {
    const finding = yield* contaminationIn(this.#session, this.#reference);
    if (!finding) return;
    const latest = this.#session.latest!;
    this.tally.addTrial(latest.at.clean, latest.injection, breaksAll(finding), true);
    this.witnesses.offer(latest, finding, this.scenario);
    throw new Contamination();
  }

  /** The next block must go the same whichever came before it. */
  *endBlock(): Plan<void> {
    yield* this.tryFreshSubjects();
    this.#sites.clear();
  }

  #siteOf(attempt: Attempt): { failures: string[]; hasHung: boolean } {
    const [{ operation }, site] = [attempt.at.clean.step, siteOf(attempt)];
    const sites = this.#sites.get(operation) ?? this.#sites.set(operation, new Map()).get(operation)!;
    return sites.get(site) ?? sites.set(site, { failures: [], hasHung: false }).get(site)!;
  }
}
