import { CheckError } from '../base/check-error.js';
import type { ViolationKind } from '../base/result.js';
import { isThenable } from '../base/task.js';
import type { Description } from '../describe/description.js';
import type { Observation } from '../judge/evidence.js';
import { revealedIn } from '../run/inside.js';
import type { Subject } from '../run/subject.js';
import { capture, type CaptureOptions } from '../state/capture.js';
import { renderBriefly } from '../state/render.js';
import type { Snapshot } from '../state/snapshot.js';

/** A user's function that reads a subject. It may consume it, so each gets a subject of its own. */
export interface Probe {
  /** How a message names it. */
  readonly name: string;
  /** What it is when it throws. */
  readonly kind: ViolationKind;
  readonly read: (subject: unknown) => unknown;
  /** Notes what was read. False if that is a failure. */
  readonly keep: (value: unknown, subject: Subject, seen: Observation) => boolean;
}

export function anonymizerOf({ environment: { disk } }: Subject): CaptureOptions['anonymize'] {
  return disk && ((text) => disk.anonymize(text));
}

/** A result, in which the subject itself stands as a token. */
export function captureResult(subject: Subject, value: unknown): Snapshot {
  if (typeof value === 'number' || value === undefined) return value;
  return capture(value, { subject: subject.value, anonymize: anonymizerOf(subject) });
}

/** Gives a tree the label by which it is shown as a listing. */
class Directory {}

/** The subject's whole object graph, and its directories. */
export function defaultView(subject: Subject): Snapshot {
  const {
    value,
    environment: { disk },
    setup,
  } = subject;
  const options = { thorough: true, ignored: setup.ignored, anonymize: anonymizerOf(subject) };
  const revealed = setup.description.revealed.length > 0 && revealedIn(subject);
  if (disk === undefined && !revealed) return capture(value, options);
  const directory: unknown = disk && Object.setPrototypeOf(disk.view(), Directory.prototype);
  if (disk && typeof value === 'string') return capture(directory, options);
  const parts = { ...(disk && { directory }), subject: value, ...(revealed && { revealed }) };
  return capture(parts, { ...options, ignored: setup.ignored.flatMap((path) => [path, ['*', ...path]]) });
}

/** For a subject with an observer, which may be too large for the default view. */
export function viewIfSmall(subject: Subject): Snapshot {
  try {
    return defaultView(subject);
  } catch (error) {
    if (error instanceof CheckError) return undefined;
    throw error;
  }
}

async function collect(iterable: AsyncIterable<unknown>): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const item of iterable) items.push(item);
  return items;
}

function listOf(iterable: unknown): unknown {
  const isAsync = Symbol.asyncIterator in Object(iterable) && !(Symbol.iterator in Object(iterable));
  return isAsync ? collect(iterable as AsyncIterable<unknown>) : [...(iterable as Iterable<unknown>)];
}

/** An iterator cannot be compared as it is, and whoever observes one means what it yields. */
export function spreadIterator(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const isIterable = Symbol.iterator in value || Symbol.asyncIterator in value;
  return isIterable && typeof Reflect.get(value, 'next') === 'function' ? listOf(value) : value;
}

function thenMap(value: unknown, map: (value: unknown) => unknown): unknown {
  return isThenable(value) ? Promise.resolve(value).then(map) : map(value);
}

function stateProbe(observe: Probe['read']): Probe {
  return {
    name: 'observe',
    kind: 'broken',
    read: (subject) => thenMap(observe(subject), spreadIterator),
    keep(value, subject, seen): boolean {
      seen.state = capture(value, { anonymize: anonymizerOf(subject) });
      return (seen.hasState = true);
    },
  };
}

function elementsProbe(elements: Probe['read']): Probe {
  return {
    name: 'elements',
    kind: 'broken',
    read: (subject) => thenMap(elements(subject), listOf),
    keep(value, subject, seen): boolean {
      seen.elements = (value as unknown[]).map((element) => captureResult(subject, element));
      return true;
    },
  };
}

/** One reading serves for both, which saves a replay. */
function stateAndElementsProbe(read: Probe['read']): Probe {
  const [state, elements] = [stateProbe(read), elementsProbe((value) => value)];
  return {
    ...state,
    read: (subject) => thenMap(state.read(subject), (value) => thenMap(listOf(value), (list) => [value, list])),
    keep: (both, subject, seen) =>
      state.keep((both as unknown[])[0], subject, seen) && elements.keep((both as unknown[])[1], subject, seen),
  };
}

const known = new WeakMap<Description, Probe[]>();

/** The state comes first, so that a report can show it whichever of the others fails. */
export function probesOf(description: Description): readonly Probe[] {
  let probes = known.get(description);
  if (probes) return probes;
  const { observe, elements, invariants } = description;
  probes = [
    ...(observe ? [observe === elements ? stateAndElementsProbe(observe) : stateProbe(observe)] : []),
    ...invariants.map(
      ({ name, holds }): Probe => ({
        name: `invariant "${name}"`,
        kind: 'invariant',
        read: holds,
        keep(value, _subject, seen): boolean {
          if (typeof value === 'boolean') return value;
          const answer = !value
            ? renderBriefly(value as Snapshot)
            : value instanceof Error
              ? 'an error'
              : `a truthy ${typeof value}`;
          seen.vagueAnswers = [...seen.vagueAnswers, { invariant: `invariant "${name}"`, answer }];
          return true;
        },
      }),
    ),
    ...(elements && elements !== observe ? [elementsProbe(elements)] : []),
  ];
  known.set(description, probes);
  return probes;
}
