import { mixSeeds } from '../base/random.js';
import { done, job, type Plan, type Task } from '../base/task.js';
import type { Crash, CrashInjection } from '../crash/crashes.js';
import { nothingLost } from '../crash/history.js';
import { judgeCrash, type Match, otherResult, type Readings } from '../crash/judge-crash.js';
import { Restarter } from '../crash/restart.js';
import type { Image } from '../files/image.js';
import type { Observation } from '../judge/evidence.js';
import { unclearInvariants } from '../judge/vague-invariants.js';
import type { PlannedStep } from '../scenario/step.js';
import { sameValue } from '../state/compare.js';
import { recordClean } from './clean-run.js';
import { record } from './record.js';
import { type Trial, weigh } from './trial.js';
import type { Attempt, TrialStep } from './trial-step.js';

export type CrashAttempt = Attempt & { readonly injection: CrashInjection };

type Later = readonly PlannedStep[];

const cleanRuns = new WeakMap<TrialStep, Map<string, Observation>>();

/** The first `count` steps with no crash, a pause until `time`, and the later steps. */
function* withNoCrash(at: TrialStep, crash: Crash, count: number, time: number, later: Later): Task<Observation> {
  const known = cleanRuns.get(at) ?? cleanRuns.set(at, new Map()).get(at)!;
  const key = `${count} ${time} ${at.futures.indexOf(later)}`;
  if (known.has(key)) return known.get(key)!;
  const { prefix, step, ended } = at.clean;
  const length = Math.min(count, prefix.length);
  const total = time - crash.recording.ends[length]!.time;
  const request = {
    prefix: { ...prefix, length },
    step: count > length ? step : undefined,
    alignment: total > 0 ? { before: 0, total } : undefined,
    later,
  };
  // What a step leaves behind when it throws by itself is a matter for its own trial.
  const seen = yield* (request.step && ended !== 'returned' ? record : recordClean)(at.session, request);
  known.set(key, seen);
  return seen;
}

/** `round` gives each restart random numbers of its own. */
function* restartOn(
  { at: { session, clean }, injection }: CrashAttempt,
  { disk, time }: { disk: Image; time: number },
  round: number,
  later: Later,
  keepsDisk = false,
): Task<[Observation, Restarter]> {
  const { prefix, step } = clean;
  const restart = new Restarter(disk, time, mixSeeds(prefix.random, round), keepsDisk);
  const risk = session.hangs.riskAt(step.operation.name, injection.site);
  return [yield* record(session, { prefix, step, injection, restart, risk, later }), restart];
}

function* readCrashed(attempt: CrashAttempt, later: Later): Task<Readings & { openedAt: number }> {
  const { disk, recording } = attempt.injection.crash;
  const crashed = { disk, time: recording.ends.at(-1)!.time };
  attempt.at.session.latest = attempt;
  const [now, first] = yield* restartOn(attempt, crashed, 1, [], later.length === 0);
  const isUsable = !now.flaw && !now.poisoned;
  const [used, { left }] =
    isUsable && later.length > 0 ? yield* restartOn(attempt, crashed, 1, later, true) : [now, first];
  const [again] = isUsable && !used.flaw && left ? yield* restartOn(attempt, left, 2, []) : [];
  return { now, used, again, openedAt: first.openedAt };
}

/** The runs with no crash that the restarted subject may rightly stand for. */
function* matchesOf(attempt: CrashAttempt, { now, used }: Readings, time: number): Task<Match[]> {
  const { at, injection } = attempt;
  const { crash } = injection;
  const { history, ends } = crash.recording;
  const matches: Match[] = [];
  for (let count = ends.length - 1; count >= crash.fewestSteps && now.hasState && !now.flaw; count--) {
    const clean = yield* withNoCrash(at, crash, count, time, []);
    if (at.session.description.observe && !(clean.hasState && sameValue(clean.state, now.state))) continue;
    const expected = yield* withNoCrash(at, crash, count, time, used.laterSteps);
    const whole = (): Image => history.diskAfter(nothingLost(ends[count]!.entries));
    const [restarted] = otherResult(expected, used)
      ? yield* restartOn(attempt, { disk: whole(), time: ends.at(-1)!.time }, 1, used.laterSteps)
      : [];
    matches.push({ used: expected, restarted });
  }
  return matches;
}

/** Restarts a subject on one crashed disk, uses it, restarts it again, and judges all that. */
export function* tryCrash(attempt: CrashAttempt, later: Later): Plan<Trial> {
  const { at, injection } = attempt;
  const { session } = at;
  const { crash } = injection;
  const [count, time] = [at.clean.prefix.length, crash.recording.ends.at(-1)!.time];
  // Before the restart, which may damage a module.
  const before = yield* job(() => withNoCrash(at, crash, count, time, []));
  const after = yield* job(() => withNoCrash(at, crash, count + 1, time, []));
  const readings = yield* job(() => readCrashed(attempt, later));
  const matches = yield* job(() => matchesOf(attempt, readings, readings.openedAt));

  const { now, used, again } = readings;
  const actual = { now, futures: [used] };
  const [ifSkipped, ifCompleted] = [
    { now: before, futures: [] },
    { now: after, futures: matches.map((match) => match.used) },
  ];
  const all = { now, futures: again ? [used, again] : [used] };
  yield* session.cleanRuns.prepareFor(session, all);
  const { throws: knownThrows, answers: usualAnswers } = session.cleanRuns;
  const falsy = unclearInvariants({ actual: all, ifSkipped, ifCompleted, usualAnswers }).map((finding) =>
    now.vagueAnswers.length > 0 ? finding : { ...finding, later },
  );
  const evidence = { ...readings, crash, after, matches, knownThrows, falsy };
  return yield* weigh(attempt, { actual, ifSkipped }, (counts) =>
    done(judgeCrash(session.description, evidence, counts)),
  );
}
