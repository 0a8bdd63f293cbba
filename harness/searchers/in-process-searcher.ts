import type { Violation } from '../base/result.js';
import type { Begun, Finished, Part, Piece } from '../coordinate/searcher.js';
import { amend } from '../results/conclude.js';
import type { Witnessed } from '../results/gaps.js';
import { LocalSearcher } from './local-searcher.js';

const STOPPED =
  'The search stopped here, and nothing was shrunk: the module stays damaged for as long as this process lives, ' +
  'for other tests too. The command panic-check confirms and shrinks this with fresh modules.';

/** The last target that damaged a module of this process. */
let contaminator: string | undefined;

/** For `check`, which has no way to get fresh modules. */
export class InProcessSearcher extends LocalSearcher {
  #isContaminated = false;

  override async begin(): Promise<Begun> {
    const part = await super.begin();
    if (part.result.error === undefined) return { ...part, ...this.#noteDamage(part) };
    const { firstThrow } = this.session.module;
    const notes = [
      contaminator &&
        `A check of "${contaminator}" has damaged module-level state in this process, which may be the cause.`,
      firstThrow &&
        `${firstThrow} had thrown by itself before this. If that may have damaged module-level state, the command panic-check can tell.`,
    ];
    return {
      ...part,
      result: amend(
        part.result,
        notes.filter((note) => note !== undefined),
      ),
    };
  }

  override async search(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    return this.#noteDamage(await super.search(piece, timeLeft));
  }

  override async finish(violation: Violation, time: number): Promise<Finished> {
    if (!this.#isContaminated) return super.finish(violation, time);
    return { violation: this.unconfirmed(violation) };
  }

  #noteDamage(part: Part): Part {
    const damage: Witnessed | undefined = part.result.violations.find(({ kind }) => kind === 'contaminated');
    if (damage === undefined) return part;
    [this.#isContaminated, contaminator] = [true, part.result.target];
    const message =
      `A fault at "${damage.site}", which may be unable to fail, damaged module-level state, so the search could not go on.\n` +
      'Mark that line with "// panic-check: nothrow", or run the command panic-check, which goes on with fresh modules.';
    return {
      ...part,
      result: damage.gap ? amend(part.result, [], { code: 'limit', message }) : amend(part.result, [STOPPED]),
    };
  }
}
