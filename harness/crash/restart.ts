import type { Task } from '../base/task.js';
import type { Ending } from '../environment/ending.js';
import type { Risk } from '../environment/hang-policy.js';
import type { Image } from '../files/image.js';
import type { Subject } from '../run/subject.js';
import { imageOf } from './history.js';

/** Starts subjects on copies of one disk, and keeps what the first of them makes of it. */
export class Restarter {
  /** On the subject's clock: when `restart` was done. */
  openedAt: number;
  /** The disk after the later steps, with nothing lost, and the time then. */
  left: { disk: Image; time: number } | undefined = undefined;
  readonly #disk: Image;
  readonly #time: number;
  readonly #random: number;
  readonly #keepsDisk: boolean;

  constructor(disk: Image, time: number, random: number, keepsDisk: boolean) {
    this.#disk = disk;
    this.#time = this.openedAt = time;
    this.#random = random;
    this.#keepsDisk = keepsDisk;
  }

  *open(subject: Subject, risk: Risk): Task<Ending> {
    const { environment, faults, setup } = subject;
    environment.isRestarted = true;
    environment.clock.moveTo(this.#time);
    const directory = environment.directory();
    const endRestart = environment.disk!.restore(this.#disk);
    const ending = yield* subject.adopt(this.#random, () => setup.description.restart!.open(directory, faults), risk);
    endRestart();
    this.openedAt = environment.clock.elapsed;
    return ending;
  }

  noteUsed({ environment: { disk, clock } }: Subject): void {
    if (this.left || !this.#keepsDisk) return;
    this.left = { disk: imageOf(disk!), time: clock.elapsed };
  }
}
