import type { Draft, OperationDraft } from '../draft/draft.js';
import { skipSentences } from '../draft/spec-text.js';
import { findBusyFlags } from './busy-flags.js';
import { ADDERS, BASIC } from './container-names.js';
import { findContents } from './contents.js';
import { type Creation, findCreations } from './creation.js';
import { type Exploration, NoTarget } from './exploration.js';
import { findHiddenState } from './hidden-state.js';
import { eventsOf, type Method, methodsOf } from './methods.js';
import { tryMethod, type Workbench } from './try-method.js';
import { Forbidden, type Seen, Tryout } from './tryout.js';
import { weedOut } from './weed-out.js';

interface Begun {
  bench: Workbench;
  methods: Method[];
  reasons: Map<string, string>;
}

/** Tries those methods that are no operations yet. */
async function addOperations(exploration: Exploration, { bench, reasons }: Begun, methods: Method[]): Promise<void> {
  for (const method of methods) {
    const { name } = method;
    if (bench.draft.operations.some((operation) => operation.name === name)) continue;
    const barred =
      exploration.barred.get(name) ?? (exploration.isOverdue() ? 'the time to try methods ran out' : undefined);
    const tried = barred
      ? { reason: barred }
      : await tryMethod(bench, method).catch((error: unknown) => {
          if (!(error instanceof Forbidden)) throw error;
          exploration.barred.set(name, error.message);
          return { reason: error.message };
        });
    if ('reason' in tried) reasons.set(name, tried.reason);
    else bench.draft.operations.push({ ...tried, isBasic: BASIC.includes(name) });
  }
}

/** Adds the methods that put items in, to see whether it is a container. */
async function begin(exploration: Exploration, { draft, type, isBounded }: Creation): Promise<Begun> {
  const { exported } = exploration;
  const look = (subject: object): [Method[], string[]] => [methodsOf(subject, type), eventsOf(subject, exported)];
  const built = await Tryout.of(draft, exported, (tryout) => tryout.inspect(look));
  if ('failure' in built) throw new NoTarget(`with made-up arguments, it ${built.failure}`);
  const [methods, events] = built.value;
  const bench: Workbench = { draft, exported, words: { item: isBounded ? 'anyKey' : 'anyNumber', events } };
  const begun = { bench, methods, reasons: new Map<string, string>() };
  await addOperations(
    exploration,
    begun,
    methods.filter(({ name }) => ADDERS.includes(name)),
  );
  draft.contents = await findContents(bench, methods).catch((error: unknown) => {
    if (!(error instanceof Forbidden)) throw error;
    return undefined;
  });
  bench.isNotEmpty = draft.contents?.size && `${draft.contents.size} > 0`;
  return begun;
}

function weighted(operations: OperationDraft[]): OperationDraft[] {
  const adder = operations.find(({ name }) => ADDERS.includes(name));
  const weight = Math.max(3, Math.ceil(operations.length / 2));
  return operations.map((operation) => (operation === adder ? { ...operation, weight } : operation));
}

/** Turns on what the runs have shown to fit. */
function completed(draft: Draft, seen: Map<string, Seen>): Draft {
  const all = [...seen.values()];
  const ownThrows = draft.operations.some(({ name, isGuessed }) => !isGuessed && seen.get(name)!.errors.length > 0);
  if (!ownThrows && all.every(({ sites }) => sites.size === 0)) {
    const reason =
      draft.operations.length > 0
        ? 'with made-up arguments, no method calls a function that it was given'
        : 'no method can be called';
    throw new NoTarget([`${reason}.`, ...skipSentences(draft.skipped)].join(' ').slice(0, -1));
  }
  const code = [draft.create, ...draft.operations.map(({ call }) => call)].join('\n');
  const isListener = (site: string): boolean => code.includes(`faults.wrap('${site}', (`);
  return {
    ...draft,
    overlaps: all.some(({ givesPromise, sites }) => givesPromise && sites.size > 0) && code.includes('async ('),
    lateListeners: [...new Set(all.flatMap(({ lateSites }) => [...lateSites]))].filter(isListener),
  };
}

/** With room for one job, a single permit that is lost stops the next call. */
async function narrowed(exploration: Exploration, draft: Draft, create: string): Promise<Draft> {
  if (!draft.overlaps || create === draft.create) return draft;
  const [narrow] = await weedOut(exploration, { ...draft, create }).catch(() => []);
  return narrow?.operations.length === draft.operations.length ? narrow : draft;
}

/** Works out a target for a class or a factory, by its types and by trying. */
export async function draftTarget(exploration: Exploration): Promise<Draft> {
  const [first, ...variants] = await findCreations(exploration);
  let begun = await begin(exploration, first!);
  for (const variant of variants) {
    const other = begun.bench.draft.contents?.order ? undefined : await begin(exploration, variant);
    if (other?.bench.draft.contents?.order) begun = other;
  }
  const { bench, methods, reasons } = begun;
  // A method may work only after one that comes later.
  for (let round = 0; round < 2; round++) await addOperations(exploration, begun, methods);

  const operations = methods.flatMap(({ name }) => bench.draft.operations.filter((each) => each.name === name));
  const skipped = [...reasons]
    .filter(([name]) => !operations.some((operation) => operation.name === name))
    .map(([name, reason]) => ({ name, reason }));
  const draft = { ...bench.draft, operations: bench.draft.contents ? weighted(operations) : operations, skipped };
  const whole = completed(...(await weedOut(exploration, draft)));
  if (whole.contents) return whole;
  const narrow = await narrowed(exploration, whole, first!.narrowest);
  const busyFlags = await findBusyFlags(narrow, exploration.exported).catch((error: unknown) => {
    if (!(error instanceof Forbidden)) throw error;
    return [];
  });
  return {
    ...narrow,
    ...(busyFlags.length > 0 && { busyFlags }),
    reveal: await findHiddenState(narrow, exploration.exported),
  };
}
