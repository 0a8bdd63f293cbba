import type { Fault, Violation } from '../base/result.js';
import { isCrash } from '../crash/crashes.js';
import { describeCrash } from '../crash/describe-crash.js';
import type { Injection } from '../faults/injector.js';
import type { Finding, Observation } from '../judge/evidence.js';
import type { Witnessed } from '../results/gaps.js';
import { type RunRequest, stepsOf } from '../run/run-request.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import { readableSteps, storeScenario } from '../scenario/stored-steps.js';
import { framesOf } from '../source/stack.js';
import { sameValue } from '../state/compare.js';
import { describeError } from '../state/describe-error.js';
import { differences } from '../state/differences.js';
import { render, renderBriefly } from '../state/render.js';
import type { Trial } from '../trial/trial.js';
import { type Attempt, claimFor, siteOf } from '../trial/trial-step.js';
import { damageOf } from './damage.js';
import { timelineOf } from './timeline.js';

function faultOf({ schedule, failure, call, calls, second }: Injection): Fault {
  return { schedule, failure, call, calls, ...(second && { secondSite: second.site, secondFailure: second.failure }) };
}

/** The part of a violation that is known before its trial has run. */
export function describeRequest({
  prefix,
  step,
  injection,
  later,
}: RunRequest): Pick<Violation, 'steps' | 'later' | 'fault' | 'replay'> {
  const scenario = { random: prefix.random, steps: [...stepsOf(prefix), ...(step ? [step] : [])], later };
  return {
    steps: readableSteps(scenario.steps),
    later: readableSteps(later),
    ...(injection && { fault: faultOf(injection) }),
    replay: storeScenario(
      scenario,
      { schedule: injection?.schedule ?? 'once', limited: injection?.isLimited },
      'recipe',
    ),
  };
}

function outcomeText({ outcome }: Observation): string {
  if (outcome?.how === 'returned') return `returned ${renderBriefly(outcome.value)}`;
  return outcome?.how === 'threw' ? `threw ${outcome.text ?? describeError(outcome.error)}` : 'never finished';
}

/** For damage that only later steps bring out: the state that they lead to, without the failure and with it. */
function laterStates({ ifSkipped, actual }: Trial, { later }: Finding): Finding['comparison'] {
  const index = actual.futures.findIndex(({ laterSteps }) => later.length > 0 && laterSteps[0] === later[0]);
  const [clean, failed] = [ifSkipped.futures[index], actual.futures[index]];
  if (!clean || !failed?.hasState || sameValue(clean.state, failed.state)) return undefined;
  return { of: 'the state after the later steps', expected: clean.state, actual: failed.state };
}

function describeStates(trial: Trial, finding: Finding): Partial<Violation> {
  const {
    ifSkipped,
    actual: { now },
  } = trial;
  const comparison = finding.comparison ?? laterStates(trial, finding);
  const before = ifSkipped.now.state;
  const [expected, actual] = comparison ? [comparison.expected, comparison.actual] : [before, now.state];
  return {
    ...(isCrash(trial.injection)
      ? { crash: describeCrash(trial.injection.crash) }
      : !now.overlap && { outcome: outcomeText(now) }),
    before: render(before),
    ...(now.hasState && { after: render(now.state) }),
    ...(comparison && { comparison: { of: comparison.of, expected: render(expected), actual: render(actual) } }),
    differences: comparison || now.hasState ? differences(expected, actual) : [],
    ...(now.hasState && { damage: damageOf(differences(before, now.state)) }),
  };
}

/** An attempt that is not a trial was not seen to its end. */
export function describeViolation(attempt: Attempt | Trial, finding: Finding, found: Violation['found']): Witnessed {
  const { step, prefix } = attempt.at.clean;
  const { kind, message, later, gap, knownAs, error, hint } = finding;
  return {
    operation: step.operation.name,
    kind,
    site: finding.site ?? siteOf(attempt),
    message,
    ...(hint && { hint }),
    claimed: claimFor(attempt),
    ...describeRequest({ prefix, step, injection: attempt.injection, later }),
    ...(attempt.injection &&
      finding.site &&
      finding.site !== attempt.injection.site && {
        fault: { ...faultOf(attempt.injection), site: attempt.injection.site },
      }),
    ...(step instanceof OverlappingSteps && {
      timeline: timelineOf(step, 'actual' in attempt ? attempt.actual.now.overlap : undefined),
    }),
    stack: kind === 'contaminated' ? framesOf(String((error as Partial<Error> | null | undefined)?.stack)) : [],
    differences: [],
    ...('actual' in attempt && describeStates(attempt, finding)),
    notes: [],
    found,
    ...(knownAs && { knownAs }),
    ...(gap && { gap }),
  };
}
