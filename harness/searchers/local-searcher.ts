import { type SearchOptions, withDefaults } from '../base/options.js';
import { now } from '../base/real-time.js';
import type { Result, Violation } from '../base/result.js';
import type { Plan } from '../base/task.js';
import {
  type Begun,
  type Finished,
  type Part,
  type Piece,
  type Searcher,
  STOPPED_EARLY,
} from '../coordinate/searcher.js';
import type { Description } from '../describe/description.js';
import { ambient } from '../faults/ambient.js';
import { GapFinder } from '../gaps/gap-finder.js';
import { blankResult } from '../results/blank-result.js';
import { amend } from '../results/conclude.js';
import { runPlan } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import { Cancelled, type Host } from '../run/setup.js';
import { storeScenario } from '../scenario/stored-steps.js';
import { searchPiece } from '../search/search-piece.js';
import { ModuleDamaged, SearchReader } from '../search/search-reader.js';
import { Tally } from '../search/tally.js';
import { finishViolation } from '../shrink/finish.js';
import { storedByValue } from '../shrink/shrink-violation.js';
import { surveyOrFallBack } from '../survey/fall-back.js';
import { type Opening, recordOpening } from '../survey/opening.js';
import type { Survey } from '../survey/survey.js';
import { contaminationBy } from '../trial/contamination.js';
import { DamagedByThrow } from '../trial/module-watch.js';
import { schedulesFor, schedulesOf } from '../trial/schedules.js';
import { Session } from '../trial/trial-step.js';
import { explainError } from './explain-error.js';

const UNSURVEYED_SHRINKING = 3000;
const HELD_BACK = 'What the subject logged was held back. To see it, use --verbose, or the option "verbose".';

/** Checks a target in this process. */
export class LocalSearcher implements Searcher {
  readonly session: Session;
  readonly #options: SearchOptions;
  readonly #isAborted: () => boolean;
  #blank: Result;
  #survey: Survey | undefined;
  #reader: SearchReader | undefined;

  constructor(description: Description, options: SearchOptions, host: Host) {
    this.#options = withDefaults(description.defaults, options);
    this.session = new Session(description, this.#options, host);
    this.#isAborted = () => host.isAborted();
    const blank = blankResult(description.name, this.#options, undefined, 'restart' in description);
    this.#blank = { ...blank, ...new Tally(description).figures() };
  }

  /** How many steps may be replayed to shrink one violation. */
  get shrinking(): number {
    return this.#survey?.pace.shrinking ?? UNSURVEYED_SHRINKING;
  }

  /** The number of the scenario in hand. */
  get scenario(): number | undefined {
    return this.#reader?.scenario;
  }

  async begin(opening: Opening = {}): Promise<Begun> {
    const { session } = this;
    const { seed } = this.#options;
    try {
      if (opening.isAll) {
        await runPlan(session, () => recordOpening(session, seed, opening), this.#isAborted);
        return { result: this.#blank, isLast: false, canFail: true };
      }
      this.#survey = await runPlan(session, () => surveyOrFallBack(session, seed, opening), this.#isAborted);
      const { pace, notes, canFail } = this.#survey;
      session.cleanRuns.fit(pace);
      this.#blank.settings = blankResult('', this.#options, pace, 'restart' in session.description).settings;
      return { result: amend(this.#blank, notes), isLast: false, canFail };
    } catch (error) {
      const { firstThrow, references } = session.module;
      const shown =
        error instanceof DamagedByThrow ? references[0]?.scenario : error instanceof Inconsistency && error.scenario;
      const next = firstThrow && shown && { opening: storeScenario(shown, { schedule: 'once' }, 'recipe') };
      return {
        ...(await this.#partOf(new SearchReader(session, [], [], undefined), error)),
        canFail: false,
        ...next,
      };
    }
  }

  async search(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    const { session } = this;
    const isReplay = 'replay' in piece;
    const schedules = isReplay ? schedulesFor(piece.replay) : schedulesOf(this.#blank.settings);
    const deadline = now() + (timeLeft ?? Number.POSITIVE_INFINITY);
    session.module.isWary ||= isReplay;
    const start = (): Plan<void> => {
      const gaps = isReplay ? undefined : new GapFinder(session, this.#survey!);
      this.#reader = new SearchReader(session, schedules, piece.spared ?? [], gaps);
      return searchPiece(session, piece, this.#blank, this.#reader);
    };
    const failure = await runPlan(session, start, () => this.#isAborted() || now() >= deadline).catch(
      (error: unknown) => error,
    );
    const { result, isLast } = await this.#partOf(this.#reader!, failure);
    return {
      result: { ...result, ...(result.error && { error: { ...result.error, scenario: this.scenario } }) },
      isLast,
      kept: this.#reader!.kept,
    };
  }

  async finish(violation: Violation, time: number): Promise<Finished> {
    try {
      return {
        violation: this.#dated(await finishViolation(this.session, violation, this.shrinking, time)),
      };
    } catch (error) {
      if (error instanceof Cancelled) return { violation: this.unconfirmed({ ...violation, notes: [STOPPED_EARLY] }) };
      return { error: (await explainError(this.session, error))! };
    }
  }

  /** For a violation that cannot be confirmed in this process. */
  unconfirmed(violation: Violation): Violation {
    return this.#dated(storedByValue(this.session.description, violation));
  }

  async close(failedSites: string[]): Promise<Pick<Result, 'notes' | 'error' | 'sites'>> {
    const error = this.session.close();
    const { instrumentation } = ambient;
    return {
      notes: [...this.session.notes(), ...(instrumentation?.notes() ?? [])],
      ...(error && { error }),
      ...(instrumentation && { sites: instrumentation.coverage(new Set(failedSites)) }),
    };
  }

  async #partOf(reader: SearchReader, failure: unknown): Promise<Part> {
    if (failure instanceof DamagedByThrow) reader.addContamination(contaminationBy(this.session, failure));
    const isExplained = failure === undefined || failure instanceof ModuleDamaged || failure instanceof DamagedByThrow;
    const result = {
      ...this.#blank,
      ...reader.tally.figures(this.#survey?.returning),
      violations: reader.witnesses.violations(),
      ...(reader.gaps && { undecided: reader.gaps.undecided }),
    };
    const error = isExplained ? undefined : await explainError(this.session, failure);
    const held = error && this.session.simulation.seen.has('output') ? [HELD_BACK] : [];
    return { result: amend(result, [...reader.notes, ...held], error), isLast: failure !== undefined };
  }

  /** The date is stored only where it can matter, so that other results depend on the seed alone. */
  #dated(violation: Violation): Violation {
    const { seen, start } = this.session.simulation;
    return seen.has('date') ? { ...violation, replay: { ...violation.replay, now: start } } : violation;
  }
}
