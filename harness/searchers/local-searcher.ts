import { type SearchOptions, withDefaults } from '../base/options.js';
import { now } from '../base/real-time.js';
import type { Result, Violation } from '../base/result.js';
import type { Plan } from '../base/task.js';
import { type Finished, type Part, type Piece, type Searcher, STOPPED_EARLY } from '../coordinate/searcher.js';
import type { Description } from '../describe/description.js';
import { ambient } from '../faults/ambient.js';
import { blankResult } from '../results/blank-result.js';
import { amend } from '../results/conclude.js';
import { runPlan } from '../run/driver.js';
import { Cancelled, type Host } from '../run/setup.js';
import { searchPiece } from '../search/search-piece.js';
import { Contamination, SearchReader } from '../search/search-reader.js';
import { Tally } from '../search/tally.js';
import { finishViolation } from '../shrink/finish.js';
import { storedByValue } from '../shrink/shrink-violation.js';
import { surveyOrFallBack } from '../survey/fall-back.js';
import type { Survey } from '../survey/survey.js';
import { Session } from '../trial/trial-step.js';
import { explainError } from './explain-error.js';

/** Checks a target in this process. */
export class LocalSearcher implements Searcher {
  readonly session: Session;
  /** Tries fresh subjects after every trial, to learn exactly which one damages the module. */
  isWary = false;
  readonly #options: SearchOptions;
  readonly #isAborted: () => boolean;
  #blank: Result;
  #survey: Survey | undefined;
  #reader: SearchReader | undefined;

  constructor(description: Description, options: SearchOptions, host: Host) {
    this.#options = withDefaults(description.defaults, options);
    this.session = new Session(description, this.#options, host);
    this.#isAborted = () => host.isAborted();
    this.#blank = { ...blankResult(description.name, this.#options), ...new Tally(description).figures() };
  }

  get survey(): Survey {
    return this.#survey!;
  }

  /** The number of the scenario in hand. */
  get scenario(): number | undefined {
    return this.#reader?.scenario;
  }

  async begin(): Promise<Part & { canFail: boolean }> {
    const { session } = this;
    try {
      const { pace, notes, canFail } = (this.#survey = await runPlan(
        session,
        () => surveyOrFallBack(session, this.#options.seed),
        this.#isAborted,
      ));
      this.session.throws.fit(pace);
      this.#blank.settings = blankResult('', this.#options, pace).settings;
      return { result: amend(this.#blank, notes), isLast: false, canFail };
    } catch (error) {
      return { result: amend(this.#blank, [], await explainError(this.session, error)), isLast: true, canFail: false };
    }
  }

  async search(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    const { schedules } =
      'replay' in piece ? { schedules: ['once', piece.replay.schedule] as const } : this.#blank.settings;
    const deadline = now() + (timeLeft ?? Number.POSITIVE_INFINITY);
    let reader!: SearchReader;
    let failure: unknown;
    const start = (): Plan<void> => {
      reader = this.#reader = new SearchReader(
        this.session,
        this.survey.reference,
        schedules,
        this.isWary || 'replay' in piece,
      );
      return searchPiece(this.session, piece, this.#blank, reader);
    };
    await runPlan(this.session, start, () => this.#isAborted() || now() >= deadline).catch(
      (error: unknown) => (failure = error),
    );
    const error =
      failure === undefined || failure instanceof Contamination ? undefined : await explainError(this.session, failure);
    const result = {
      ...this.#blank,
      ...reader.tally.figures(this.survey.returning),
      violations: reader.witnesses.violations(),
    };
    return {
      result: amend(result, [...reader.notes], error && { ...error, scenario: reader.scenario }),
      isLast: failure !== undefined,
    };
  }

  async finish(violation: Violation, time: number): Promise<Finished> {
    try {
      return {
        violation: this.#dated(await finishViolation(this.session, violation, this.survey.pace.shrinking, time)),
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
      notes: [...this.session.simulation.notes(), ...(instrumentation?.notes() ?? [])],
      ...(error && { error }),
      ...(instrumentation && { sites: instrumentation.coverage(new Set(failedSites)) }),
    };
  }

  /** The date is stored only where it can matter, so that other results depend on the seed alone. */
  #dated(violation: Violation): Violation {
    const { seen, start } = this.session.simulation;
    return seen.has('date') ? { ...violation, replay: { ...violation.replay, now: start } } : violation;
  }
}
