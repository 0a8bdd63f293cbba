import { isCrashSchedule } from '../base/options.js';
import type { Replay } from '../base/result.js';
import type { Plan } from '../base/task.js';
import { isCrash } from '../crash/crashes.js';
import { claimAt, comparesStates, type Operation } from '../describe/description.js';
import { GapFinder } from '../gaps/gap-finder.js';
import { pathOf } from '../guide/novelty.js';
import { breaksAll } from '../judge/judge.js';
import { countFaults } from '../plan/sampling.js';
import { sitesOf } from '../run/run-request.js';
import type { Scenario } from '../scenario/step.js';
import { storeScenario } from '../scenario/stored-steps.js';
import type { CleanStep } from '../trial/clean-run.js';
import { type Contamination, contaminationIn } from '../trial/contamination.js';
import type { Schedules } from '../trial/schedules.js';
import type { TrialReader } from '../trial/sweep.js';
import { type Attempt, Session, siteOf, type TrialStep } from '../trial/trial-step.js';
import type { Trial } from '../trial/trial.js';
import { Tally } from './tally.js';
import { Witnesses } from './witnesses.js';

/** Ends a search: no later trial could be trusted. */
export class ModuleDamaged extends Error {}

// A second fault is tried this often in a block after each first one. What it looks for seldom depends on the state.
// Calls that overlap visit a site too often to tell the visits apart, so there all visits share a few more tries.
const LIMITED_PAIR_TRIES = { alone: 3, overlapping: 12 };
const ALWAYS_CRASHED = 3;

/** Hands the trials of a piece of the search to its tally and its witnesses, once it knows that they can be trusted. */
export class SearchReader implements TrialReader {
  readonly tally: Tally;
  readonly witnesses = new Witnesses();
  readonly notes = new Set<string>();
  /** For the corpus: the scenarios that reached something new. */
  readonly kept: Replay[] = [];
  /** Absent in a replay. */
  readonly gaps: GapFinder | undefined;
  readonly schedules: Schedules;
  /** The number of the scenario in hand. */
  scenario = 0;
  readonly #session: Session;
  readonly #spared: readonly string[];
  /** For each site of each operation, how it has been failed in this block. A hang is slow, so after one it is left alone. */
  readonly #sites = new Map<Operation, Map<string, { failures: string[]; hasHung: boolean }>>();
  readonly #pairs = new Map<string, number>();
  readonly #paths = new Set<string>();

  constructor(session: Session, schedules: Schedules, spared: readonly string[], gaps: GapFinder | undefined) {
    this.tally = new Tally(session.description);
    this.schedules = schedules;
    this.gaps = gaps;
    this.#session = session;
    this.#spared = spared;
  }

  skips(attempt: Attempt): boolean {
    const { at, injection } = attempt;
    if (injection === undefined) return false;
    const isSpared = this.#spared.length > 0 && sitesOf(injection).some((site) => this.#spared.includes(site));
    const isSkipped = isSpared || this.#siteOf(attempt).hasHung;
    if (injection.isLimited) {
      const { operation, parts } = at.clean.step;
      const { site, failure, second } = injection;
      const isAlone = parts.length === 1;
      const kind = JSON.stringify([
        operation.name,
        isAlone ? injection : [site, failure, second?.site, second?.failure],
      ]);
      const tries = this.#pairs.set(kind, (this.#pairs.get(kind) ?? 0) + 1).get(kind)!;
      return isSkipped || tries > LIMITED_PAIR_TRIES[isAlone ? 'alone' : 'overlapping'];
    }
    if (isSkipped && !isCrash(injection)) this.tally.skipped++;
    return isSkipped;
  }

  *read(trial: Trial): Plan<boolean> {
    const { at, injection, verdict, findings } = trial;
    const site = this.#siteOf(trial);
    const isFirst = !site.failures.includes(injection?.failure ?? '');
    if (isFirst) site.failures.push(injection?.failure ?? '');
    const isNews = isFirst || findings.some((finding) => this.witnesses.isBest(trial, finding));
    if (this.#session.module.isWary || isNews) yield* this.tryFreshSubjects();

    this.tally.addTrial(
      at.clean,
      injection,
      verdict,
      findings.some(({ gap }) => !gap),
    );
    for (const index of trial.tolerances) this.tally.tolerated[index]!++;
    for (const finding of findings) this.witnesses.offer(trial, finding, this.scenario);
    if (this.gaps) yield* this.gaps.addTrial(trial, this.scenario);
    if (injection?.isLimited) return false;
    site.hasHung ||= findings.some(({ kind }) => kind === 'hang');
    if (site.hasHung || verdict.basic.some(({ kind }) => kind === 'hang'))
      this.#session.hangs.noteHungSite(at.clean.step.operation.name, siteOf(trial));
    return false;
  }

  /** For steps outside the planned scenarios. */
  addSteps(steps: readonly CleanStep[]): void {
    this.tally.addSteps(steps);
    for (const { points } of steps) this.gaps?.reach(points);
  }

  keep(scenarios: readonly Scenario[]): void {
    this.kept.push(...scenarios.map((scenario) => storeScenario(scenario, { schedule: 'once' }, 'recipe')));
  }

  /**
   * The later steps that pass the same sites, after a step that did too, as one that this block has failed already.
   * Crashing a step is slow, so only thus can scenarios be long enough to come to a compaction.
   */
  repeatsAmong(steps: readonly CleanStep[]): Set<CleanStep> {
    const paths = steps.map(pathOf);
    const isNew = (index: number): boolean =>
      this.#paths.size < this.#paths.add(`${paths[index - 1]} ${paths[index]}`).size;
    const repeats = steps.filter((_, index) => !isNew(index) && index >= ALWAYS_CRASHED);
    for (const clean of repeats) this.tally.skipped += countFaults(clean);
    return new Set(repeats);
  }

  noteCrashed({ clean: { step } }: TrialStep, leftOut: number): void {
    const { description } = this.#session;
    this.tally.disks.leftOut += leftOut;
    const claims = this.schedules
      .filter(isCrashSchedule)
      .map((each) => claimAt(description, step.operation, `(${each})`));
    if (!description.observe && claims.some(comparesStates))
      this.notes.add('No state was compared after a crash, so crashes were judged as under "basic". Add .observe().');
  }

  noteVanished(attempt: Attempt): void {
    this.tally.skipped++;
    this.notes.add(
      `Some calls of "${siteOf(attempt)}" are made only the first time in a process, so they could not be failed. ` +
        'If a cache in a module spares the others, empty it in create.',
    );
  }

  /** Throws ModuleDamaged if fresh subjects no longer behave as they did before any fault. */
  *tryFreshSubjects(): Plan<void> {
    const contamination = yield* contaminationIn(this.#session);
    if (contamination === undefined) return;
    this.addContamination(contamination);
    throw new ModuleDamaged();
  }

  addContamination({ attempt, finding }: Contamination): void {
    if (!finding.gap) this.tally.addTrial(attempt.at.clean, attempt.injection, breaksAll(finding), true);
    this.witnesses.offer(attempt, finding, this.scenario);
  }

  /** The next block must go the same whichever came before it. */
  endBlock(): void {
    this.#sites.clear();
    this.#pairs.clear();
    this.#paths.clear();
    this.#session.followed.clear();
    this.gaps?.endBlock();
  }

  #siteOf(attempt: Attempt): { failures: string[]; hasHung: boolean } {
    const [{ operation }, site] = [attempt.at.clean.step, siteOf(attempt)];
    const sites = this.#sites.get(operation) ?? this.#sites.set(operation, new Map()).get(operation)!;
    return sites.get(site) ?? sites.set(site, { failures: [], hasHung: false }).get(site)!;
  }
}
