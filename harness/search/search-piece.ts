import { CheckError } from '../base/check-error.js';
import { mixSeeds, Random } from '../base/random.js';
import type { Replay, Result } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import type { Piece } from '../coordinate/searcher.js';
import { ambient } from '../faults/ambient.js';
import { BLOCK_SIZE, blockAt } from '../plan/blocks.js';
import { futuresOf } from '../plan/futures.js';
import { growingOperations } from '../plan/growth.js';
import { chooseFaults, countFaults, needsOrigins } from '../plan/sampling.js';
import { Stopped } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import { oneAtATime, OverlappingSteps } from '../scenario/overlapping-steps.js';
import { LONG, mixesAll, randomScenario, scenarioInTurn } from '../scenario/scenario.js';
import type { Scenario } from '../scenario/step.js';
import { fitsWhole, restoreFitting, restoreScenario } from '../scenario/stored-steps.js';
import { lastStepOf, referencesFor } from '../shrink/provoke.js';
import { callOrigin } from '../source/origin.js';
import { recordScenario } from '../trial/clean-record.js';
import { type CleanStep, runClean } from '../trial/clean-run.js';
import { DamagedByThrow } from '../trial/module-watch.js';
import { checkPostcondition } from '../trial/postcondition.js';
import { failsCalls, faultsAt } from '../trial/schedules.js';
import { sweep } from '../trial/sweep.js';
import { type PlannedFault, type Session, TrialStep } from '../trial/trial-step.js';
import { searchGuided } from './search-guided.js';
import { replayOverlap, searchOverlap } from './search-overlap.js';
import type { SearchReader } from './search-reader.js';

// Beyond these, only the steps that are failed have their postconditions checked.
const ALL_POSTCONDITIONS = 64;
const MOST_REPLAYED_FAULTS = 2000;

const UNFIT_FAILURE =
  'A past failure in the corpus has steps that no longer fit the spec, so it may not show again. If you renamed an operation or changed its arguments, search once more at length.';
const NOT_INSTRUMENTED =
  'These steps fail at an automatic site, and nothing is instrumented here, so they would pass untested.\n' +
  'Instrument the same files: with --instrument, panic-check/vitest/plugin or panic-check/register.';

export function* searchPiece(session: Session, piece: Piece, blank: Result, reader: SearchReader): Plan<void> {
  session.latest = session.module.scenario = undefined;
  try {
    if ('replay' in piece) yield* searchReplay(session, piece.replay, piece.index, reader);
    else for (const block of piece.blocks) yield* searchBlock(session, block, blank, reader);
  } catch (error) {
    if (error instanceof DamagedByThrow) throw error;
    // What looks like a fault of the spec may be the work of an injected one.
    if (error instanceof Stopped || error instanceof Inconsistency) yield* reader.tryFreshSubjects();
    if (!(error instanceof Stopped)) throw error;
  } finally {
    session.module.scenario = undefined;
  }
}

function* searchBlock(session: Session, block: number, blank: Result, reader: SearchReader): Plan<void> {
  const { seed, settings } = blank;
  if (block === 0) yield* searchPastFailures(session, settings.operations, reader);
  const { operations } = session.description;
  const earlier: Scenario[] = [];
  const { scenarios, exploration } = blockAt(block, settings, session.corpus !== undefined);
  for (const { index, length } of scenarios) {
    reader.scenario = index;
    const growing = length > LONG ? yield* growingOperations(session) : undefined;
    // A few short scenarios may by chance never put one operation after another.
    const make = index === BLOCK_SIZE - 1 && !mixesAll(operations, earlier) ? scenarioInTurn : randomScenario;
    const scenario = make(operations, mixSeeds(seed, index), length, growing);
    if (block === 0) earlier.push(scenario);
    yield* searchScenario(session, scenario, settings.operations, reader);
  }
  if (exploration) yield* searchGuided(session, exploration, blank, reader);
  reader.endBlock();
}

function* searchPastFailures(session: Session, only: readonly string[] | undefined, reader: SearchReader): Plan<void> {
  for (const stored of session.corpus?.failures ?? []) {
    const scenario = restoreFitting(session.description, stored);
    if (!fitsWhole(session.description, stored)) reader.notes.add(UNFIT_FAILURE);
    const last = scenario.steps.at(-1);
    if (last?.parts.every(({ operation }) => only?.includes(operation.name) ?? true))
      yield* searchLastStep(session, scenario, reader);
  }
}

/** Runs a scenario clean, then fails every point of every step, or a sample where there are too many. */
function* searchScenario(
  session: Session,
  scenario: Scenario,
  only: readonly string[] | undefined,
  reader: SearchReader,
): Plan<void> {
  const record = yield* job(() => recordScenario(session, scenario));
  const change = session.module.isWary && (yield* job(() => session.module.change()));
  if (change) throw Inconsistency.between(session.description.name, change);
  let { steps } = record.run;
  if (needsOrigins(steps)) ({ steps } = yield* job(() => runClean(session, scenario, { locate: callOrigin })));
  reader.tally.addScenario(steps);

  const repeats = session.description.restart ? reader.repeatsAmong(steps) : undefined;
  const isChosen = (clean: CleanStep): boolean =>
    !repeats?.has(clean) && (only?.includes(clean.step.operation.name) ?? true);
  const failable = steps.map((clean) =>
    isChosen(clean) && failsCalls(reader.schedules) ? clean : { ...clean, points: [] },
  );
  const chosen = chooseFaults(failable, new Random(scenario.random));
  for (const [index, clean] of failable.entries()) {
    reader.tally.skipped += countFaults(clean) - chosen[index]!.length;
    const isChecked = clean.step.operation.postcondition && (index < ALL_POSTCONDITIONS || chosen[index]!.length > 0);
    if (isChecked) yield* job(() => checkPostcondition(session, clean));
  }

  const all = [...steps.map(({ step }) => step), ...scenario.later];
  // One at a time, so that the clean runs of a step are not kept beyond its trials.
  function* trialSteps(): Generator<[TrialStep, PlannedFault[]]> {
    for (const [index, clean] of steps.entries())
      if (isChosen(clean))
        yield [new TrialStep(session, clean, futuresOf(all, index, index + reader.scenario)), chosen[index]!];
  }
  session.module.scenario = record;
  yield* sweep(trialSteps(), reader);
  if (session.description.overlap > 1 && failsCalls(reader.schedules))
    yield* searchOverlap(session, scenario, record.run, only, reader);
  yield* reader.tryFreshSubjects();
  session.latest = session.module.scenario = undefined;
  yield* reader.gaps!.addScenario(record, reader.scenario);
}

function* searchReplay(session: Session, replay: Replay, index: number, reader: SearchReader): Plan<void> {
  if (replay.instrumented && !ambient.instrumentation) throw new CheckError('usage', NOT_INSTRUMENTED);
  reader.scenario = index;
  yield* searchLastStep(session, restoreScenario(session.description, replay), reader);
}

/** Fails the last of some stored steps at every point that it has today, since a fix may have moved them. */
function* searchLastStep(session: Session, scenario: Scenario, reader: SearchReader): Plan<void> {
  const { run } = (session.module.scenario = yield* job(() => recordScenario(session, oneAtATime(scenario))));
  const group = scenario.steps.at(-1);
  if (group instanceof OverlappingSteps) {
    reader.tally.addScenario(run.steps.slice(-group.parts.length));
    return yield* replayOverlap(yield* referencesFor(session, scenario, group), group, reader);
  }
  const stored = yield* lastStepOf(session, scenario);
  reader.tally.addScenario(stored ? [stored.clean] : []);
  if (stored === undefined) return;
  const { clean, futures } = stored;
  const all = failsCalls(reader.schedules) ? faultsAt(clean.points) : [];
  const faults = all.length <= MOST_REPLAYED_FAULTS ? all : chooseFaults([clean], new Random(scenario.random))[0]!;
  reader.tally.skipped += all.length - faults.length;
  yield* sweep(
    [[new TrialStep(session, clean, futures.length > 0 ? futures : [[clean.step.again()]]), faults]],
    reader,
  );
}
