// A target that was worked out by trying, as plain data. Its code is text, in the manner of code.ts.

/** How a spec gets at an export. */
export interface Import {
  /** The name in the module's namespace, and the properties that lead on from there, as for CommonJS. */
  path: string[];
  /** What the code calls it. */
  local: string;
  /** The compiler knows no types for the module. */
  isUntyped: boolean;
}

/** An argument that differs from step to step. */
export interface Drawn {
  name: string;
  arbitrary: string;
  /** The type of its values, if that has a name. */
  typeName?: string | undefined;
}

export interface OperationDraft {
  name: string;
  drawn: Drawn[];
  call: string;
  /** The sites that it makes. */
  sites: string[];
  when?: string;
  weight?: number;
  /** Its arguments were found by trying, and not read from types. */
  isGuessed: boolean;
  /** It comes to a fault point. */
  canFail: boolean;
  /** It puts items into a container or takes them out. A rule that it breaks is a wrong guess. */
  isBasic?: boolean;
}

/** The options of `containerTarget`. */
export type Contents = Partial<
  Record<'size' | 'pop' | 'keys' | 'forEach' | 'entries' | 'has' | 'get' | 'order' | 'unique' | 'capacity', string>
>;

export interface Skip {
  name: string;
  reason: string;
}

/** A boolean field of the subject. */
export interface Flag {
  name: string;
  atRest: boolean;
}

export interface Draft {
  name: string;
  import: Import;
  /** The variable that stands for the subject. */
  subject: string;
  create: string;
  isCreateGuessed: boolean;
  contents?: Contents | undefined;
  operations: OperationDraft[];
  overlaps: boolean;
  /** The sites of listeners that are called when no caller is left to take their error. */
  lateListeners: string[];
  /** It tries again for as long as a function fails. */
  keepsTrying?: boolean;
  /** They must be at rest between calls. */
  busyFlags?: Flag[];
  /** The arguments of `.reveal()` and `.ignore()`. */
  reveal?: string | undefined;
  ignore?: string;
  /** Methods that are no operations. */
  skipped: Skip[];
  /** What else a pass leaves out. */
  notes: string[];
}

/** The arbitraries that specs share. */
export const ARBITRARIES = {
  anyNumber: 'fc.nat(99)',
  anyKey: 'fc.nat(7)',
  anyIndex: 'fc.nat(3)',
  anyWord: "fc.constantFrom('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h')",
  anyText: `fc.constantFrom('a', 'a,b\\n', '<a>', '</a>', '{"a":1}')`,
};

/** The functions that specs share. Each comes after those that it calls. */
export const HELPERS = {
  counted: `«type Effect = (result?: any) => any;

»// Counts what a stand-in has open, so that a leak shows. To close too often does no harm.
function counted«<T>»(acquire«: () => () => void», make«: (close: Effect, open: Effect) => T»)«: T» {
  const releases«: (() => void)[]» = [];
  const close«: Effect» = (result) => (releases.pop()?.(), result);
  const open«: Effect» = (result) => (result !== false && releases.push(acquire()), result);
  return make(close, open);
}`,
  comesBack: `// It waits on the virtual clock, since a timer may reset the flag after a pause.
function comesBack(subject«: object», flag«: string», atRest«: boolean»)«: boolean | Promise<boolean>» {
  const isBack = () => Reflect.get(subject, flag) === atRest;
  return isBack() || new Promise((wake) => setTimeout(wake, 600_000)).then(isBack);
}`,
  opened: `function opened«<T>»(acquire«: () => () => void», make«: (close: Effect) => T»)«: T» {
  return counted(acquire, (close, open) => open(make(close)));
}`,
};
