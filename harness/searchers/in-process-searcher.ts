import type { Violation } from '../base/result.js';
import type { Finished, Part, Piece } from '../coordinate/searcher.js';
import { amend } from '../results/conclude.js';
import { LocalSearcher } from './local-searcher.js';

const STOPPED =
  'The search stopped here, and nothing was shrunk: the module stays damaged for as long as this process lives, ' +
  'for other tests too. The command panic-check confirms and shrinks this with fresh modules.';

/** The last target that damaged a module of this process. */
let contaminator: string | undefined;

/** For `check`, which has no way to get fresh modules. */
export class InProcessSearcher extends LocalSearcher {
  #isContaminated = false;

  override async begin(): Promise<Part & { canFail: boolean }> {
    const part = await super.begin();
    if (contaminator === undefined || part.result.error === undefined) return part;
    const note = `A check of "${contaminator}" has damaged module-level state in this process, which may be the cause.`;
    return { ...part, result: amend(part.result, [note]) };
  }

  override async search(piece: Piece, timeLeft: number | undefined): Promise<Part> {
    const part = await super.search(piece, timeLeft);
    if (!part.result.violations.some(({ kind }) => kind === 'contaminated')) return part;
    [this.#isContaminated, contaminator] = [true, part.result.target];
    return { ...part, result: amend(part.result, [STOPPED]) };
  }

  override async finish(violation: Violation, time: number): Promise<Finished> {
    if (!this.#isContaminated) return super.finish(violation, time);
    return { violation: this.unconfirmed(violation) };
  }
}
