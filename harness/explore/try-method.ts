import type { Plan } from '../base/task.js';
import { isVague, type Parameter, type Signature } from '../declarations/shape.js';
import { typeOnly } from '../draft/code.js';
import type { Draft, OperationDraft } from '../draft/draft.js';
import type { Trouble } from '../draft/revise.js';
import { randomScenario, runOf } from '../scenario/scenario.js';
import type { Vocabulary } from './arbitrary.js';
import type { Method } from './methods.js';
import * as names from './names.js';
import { resetProbes, shapeOfSpy, spyShape } from './probes.js';
import { byNames, isOpen, operationFor, readingsOf, upToLast } from './readings.js';
import { canFail, Unmakeable } from './traits.js';
import { type Seen, Tryout } from './tryout.js';

/** A subject that can be made, with the operations that are known so far. */
export interface Workbench {
  draft: Draft;
  exported: unknown;
  words: Vocabulary;
  /** The code that tells whether a subject holds anything, if it can tell. */
  isNotEmpty?: string | undefined;
}

interface Tried {
  seen: Seen;
  /** The sites that any step came to. */
  reached: Set<string>;
  trouble: Trouble | undefined;
}

const SCENARIOS = 4;
const LENGTH = 12;
const MOST_PROBED = 3;

function tryOperation({ draft, exported }: Workbench, operation: OperationDraft): Promise<Tried> {
  const weight = Math.max(1, draft.operations.length);
  const operations = [...draft.operations, { ...operation, weight }];
  return Tryout.of({ ...draft, operations }, exported, function* (tryout): Plan<Tried> {
    const own = tryout.operations.at(-1)!;
    let trouble = yield* tryout.run(runOf(own, 1));
    for (let seed = 0; seed < SCENARIOS && !trouble; seed++) {
      const found = yield* tryout.run(randomScenario(tryout.operations, seed, LENGTH));
      // What it takes other operations to show is for the trial of them all.
      if (
        found?.operations.every(
          (name) => name === own.name || draft.operations.some((each) => each.name === name && each.isBasic),
        )
      )
        trouble = found;
    }
    const reached = new Set([...tryout.seen.values()].flatMap(({ sites }) => [...sites]));
    return { seen: tryout.seen.get(own.name)!, reached, trouble };
  });
}

/** Hands a spy to each parameter whose type says nothing, and makes a function of it if that is called. */
async function probed(bench: Workbench, method: Method, { parameters }: Signature): Promise<Parameter[]> {
  const known = byNames(method, parameters, bench.words);
  const open = parameters.filter((each) => isOpen(each) && !names.isReceiver(each.name)).slice(0, MOST_PROBED);
  for (const parameter of open) {
    const index = parameters.indexOf(parameter);
    const spied = known.with(index, { ...parameter, shape: spyShape('method'), isOptional: false });
    resetProbes();
    await tryOperation(
      bench,
      operationFor(
        bench.draft,
        method,
        upToLast(spied, () => false),
        bench.words,
      ),
    );
    const isListener = names.visits(method.name) || names.registers(method.name);
    const shape = shapeOfSpy('method', isListener ? 'listener' : parameter.name);
    if (shape) known[index] = { ...known[index]!, shape };
  }
  return known;
}

async function* candidatesFor(bench: Workbench, method: Method): AsyncGenerator<OperationDraft | Unmakeable> {
  const fallible = ({ parameters }: Signature): number => parameters.filter(({ shape }) => canFail(shape)).length;
  const made = new Set<string>();
  for (const signature of method.signatures.toSorted((a, b) => fallible(b) - fallible(a))) {
    const make = (parameters: Parameter[]): OperationDraft =>
      operationFor(bench.draft, method, parameters, bench.words);
    const parameters = await probed(bench, method, signature).catch((error: unknown) => {
      if (error instanceof Unmakeable) return signature.parameters;
      throw error;
    });
    for (const reading of readingsOf(parameters, method.isTyped)) {
      try {
        const operation = make(reading);
        const isGuessed = operation.isGuessed || reading.some((_each, at) => isVague(signature.parameters[at]!.shape));
        // The type of a subject that is a function often follows that of the function which it wraps.
        const needsCast =
          (method.isSubject && isGuessed) ||
          reading.some((each, at) => signature.parameters[at]!.shape.kind === 'unread' && !isOpen(each));
        const call = needsCast
          ? operation.call.replace(/^\w+/, (name) => `${typeOnly('(')}${name}${typeOnly(' as any)')}`)
          : operation.call;
        const text = JSON.stringify([operation.call, operation.drawn]);
        if (!made.has(text)) yield { ...operation, call, isGuessed };
        made.add(text);
      } catch (error) {
        if (!(error instanceof Unmakeable)) throw error;
        yield error;
      }
    }
  }
}

/** The first way to call a method that works, or else why none does. */
export async function tryMethod(bench: Workbench, method: Method): Promise<OperationDraft | { reason: string }> {
  let reason: string | undefined;
  let idle: OperationDraft | undefined;
  let withCallback: OperationDraft | undefined;
  for await (const candidate of candidatesFor(bench, method)) {
    if (candidate instanceof Unmakeable) {
      reason ??= `it takes ${candidate.message}`;
      continue;
    }
    let operation = candidate;
    let { seen, reached, trouble } = await tryOperation(bench, operation);
    if (seen.givesHandle) {
      operation = { ...operation, call: `${operation.call}.promise` };
      ({ seen, reached, trouble } = await tryOperation(bench, operation));
    }
    if (trouble && bench.isNotEmpty) {
      operation = { ...operation, when: bench.isNotEmpty };
      ({ seen, reached, trouble } = await tryOperation(bench, operation));
    }
    if (trouble || seen.returned === 0) {
      reason ??= `with made-up arguments, ${trouble?.what ?? `it always throws ${seen.errors[0]}`}`;
      continue;
    }
    // A signal for a call that is over at once ends a subscription, and rightly keeps its listener.
    if (operation.sites.includes('signal') && !seen.givesPromise) continue;
    const call = seen.givesIterator ? `[...${operation.call}]` : operation.call;
    const working = { ...operation, call, canFail: seen.sites.size > 0 || operation.sites.length > 0 };
    // Only a promise shows that a call is stuck, so a last callback is left out where one takes its place.
    if (withCallback && !(seen.givesPromise && operation.sites.length > 0)) continue;
    // Options that nothing calls would only make the spec longer.
    const isIdle =
      /\{ \w+: faults\./.test(call) && reached.size > 0 && !operation.sites.some((site) => reached.has(site));
    if (isIdle) idle ??= working;
    else if (operation.sites.length > 1 && !seen.givesPromise) withCallback = working;
    else return working;
  }
  return withCallback ?? idle ?? { reason: reason ?? 'it takes a signal, and gives no promise' };
}
