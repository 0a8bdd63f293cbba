import type { Arbitrary } from 'fast-check';
import * as fc from 'fast-check';
import { CheckError } from '../../harness/base/check-error.js';
import { DESCRIPTION } from '../../harness/describe/description.js';
import { mustBe, quote } from '../../harness/base/mistakes.js';
import { Target, target } from '../../harness/describe/target.js';
import type { Faults } from '../../harness/environment/faults.js';
import type { Guarantee } from '../../harness/base/result.js';
import { isThenable } from '../../harness/base/task.js';
import { isId, KEY_MAKERS, type KeyKind } from './keys.js';
import { LazyKit } from './kit.js';
import { type CommonOptions, type Maker, makerMistakes, type Order } from './options.js';
import { type Call, castRoles } from './roles.js';

type Options = CommonOptions<KeyKind, string> & { order?: Order };

/** How far past its size a listing is followed. Damaged links can form a cycle. */
const SURPLUS = 8;

/** Drives a user's container by role, whatever its methods are called. */
export class Container<Subject, RoleName extends string> {
  readonly options: Options;
  readonly #maker: Maker<RoleName>;
  readonly #create: (kit: LazyKit) => Subject | PromiseLike<Subject>;
  readonly #mistakes: string[];
  /** Both are learned from the first subject. */
  #calls: Record<string, Call> | undefined;
  #compares = false;

  constructor(maker: Maker<RoleName>, create: (kit: never) => Subject | PromiseLike<Subject>, options: unknown) {
    this.#maker = maker;
    this.#create = create as (kit: LazyKit) => Subject;
    this.#mistakes = makerMistakes(maker, create, options);
    this.options = this.#mistakes.length === 0 ? (options as Options) : {};
  }

  /** A target with no operations yet. As in the builder, mistakes are kept for the check to report. */
  target(name: string, create = (faults: Faults): unknown => this.build(new LazyKit(faults))): Target<Subject> {
    const description = target(name, create)[DESCRIPTION];
    return new Target({ ...description, mistakes: [...description.mistakes, ...this.#mistakes] });
  }

  /** Calls the factory, and gives its container to `use`. The result is a promise if the factory's is. */
  build(kit: LazyKit, use = (subject: Subject): unknown => subject): unknown {
    const subject = this.#create(kit);
    const finish = (built: unknown): unknown => use(this.#learn(built, kit) as Subject);
    return isThenable(subject) ? subject.then(finish) : finish(subject);
  }

  /** The order that a listing must be in. */
  get order(): Order {
    return this.options.order ?? (this.#compares ? 'ascending' : 'none');
  }

  ids(most = 99): Arbitrary<number> {
    return this.options.ids ?? fc.nat(most);
  }

  key(id: number, faults: Faults): unknown {
    if (!isId(id)) throw new CheckError('usage', `The option "ids" must give numbers, not ${quote(id)}.`);
    return KEY_MAKERS[this.options.keys ?? 'number'](id, faults);
  }

  claim(operation: string): Guarantee | undefined {
    return this.options.guarantees?.[operation];
  }

  can(role: RoleName): boolean {
    return role in this.#calls!;
  }

  call(role: RoleName | 'size', subject: Subject, ...args: unknown[]): unknown {
    return this.#calls![role]!(subject, ...args);
  }

  /** Has a role played by something that builds on what played it so far. */
  recast(role: RoleName, replace: (call: Call) => Call): void {
    this.#calls![role] = replace(this.#calls![role]!);
  }

  size(subject: Subject): number {
    return this.call('size', subject) as number;
  }

  list(role: RoleName, subject: Subject, most = Math.max(this.size(subject) || 0, 0) + SURPLUS): unknown[] {
    const items: unknown[] = [];
    for (const item of this.call(role, subject, most) as Iterable<unknown>) {
      // Some iterators yield one array again and again.
      if (items.push(Array.isArray(item) ? [...item] : item) >= most) break;
    }
    return items;
  }

  #learn(subject: unknown, kit: LazyKit): unknown {
    if (this.#calls) return subject;
    const [mistake] = mustBe(Object(subject) === subject, 'What the factory returns', 'the container', subject);
    if (mistake) throw new CheckError('usage', mistake);
    this.#calls = castRoles(this.#maker.roles, { ...this.options }, subject as Record<string, unknown>);
    this.#compares = kit.gaveComparator;
    return subject;
  }
}
