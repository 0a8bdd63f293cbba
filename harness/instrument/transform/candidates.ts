// Only running a call tells whether it is a site. This spares the list of unreached sites those that plainly are none.
import type { Node } from 'oxc-parser';
import { CALLBACK_POSITIONS } from '../runtime/built-ins.js';
import type { Place } from '../runtime/table.js';
import { pathOf } from './names.js';
import { bare, isFunction } from './parse.js';

const COLLECTION = /^(?:\w*Array|(?:Weak)?(?:Map|Set))$/;
const BUILT_IN =
  /^(?:(?:Math|Number|Object|Symbol|Promise|console)\.[\w.]+|Array\.is\w+|Date\.now|\w*Error|Date|String|Number|Boolean|Symbol|Promise|\(…\)|.*\.bind)$/;
// A field or a parameter may hold a collaborator with such a method. A local variable seldom does.
const ARRAY_OR_STRING_METHODS = new Set(
  [Array, String].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
);

export class Candidates {
  /** How the functions, classes and methods of this file are called from within it. */
  readonly ownPaths = new Set<string>();
  /** By variable or field: whether all that is assigned to it is an array, a map or a set. */
  readonly #holdsCollection = new Map<string, boolean>();
  readonly #calls: { place: Place; handsOnCallback: boolean; isOnLocal: boolean }[] = [];

  assigned(path: string, value: Node | null): void {
    if (value === null) return;
    const node = bare(value);
    const isCollection =
      node.type === 'ArrayExpression' || (node.type === 'NewExpression' && COLLECTION.test(pathOf(node.callee)));
    this.#holdsCollection.set(path, isCollection && this.#holdsCollection.get(path) !== false);
  }

  called(place: Place, args: readonly Node[], parameters: ReadonlySet<string>): void {
    const [root] = place.callee!.split('.');
    const positions = CALLBACK_POSITIONS.get(place.callee!.split('.').at(-1)!) ?? [];
    this.#calls.push({
      place,
      handsOnCallback: positions.some((index) => args[index] && !isFunction(args[index])),
      isOnLocal: root !== 'this' && !parameters.has(root!),
    });
  }

  /** Once the whole file has been seen. */
  prune(): void {
    for (const { place, handsOnCallback, isOnLocal } of this.#calls) {
      const callee = place.callee!;
      const isBuiltIn =
        BUILT_IN.test(callee) ||
        COLLECTION.test(callee) ||
        (isOnLocal && ARRAY_OR_STRING_METHODS.has(/\.(\w+)$/.exec(callee)?.[1] ?? '')) ||
        this.#holdsCollection.get(callee.replace(/(?:^|\.)[^.]*$/, ''));
      if (this.ownPaths.has(callee) || (isBuiltIn && !handsOnCallback)) delete place.candidate;
    }
  }
}
