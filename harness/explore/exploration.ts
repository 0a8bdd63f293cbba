import type { Shape } from '../declarations/shape.js';
import type { Import } from '../draft/draft.js';

/** One export that is being worked out. */
export interface Exploration {
  name: string;
  import: Import;
  exported: Function;
  type: Shape;
  /** The methods that must not be called again, with the reasons. */
  barred: Map<string, string>;
  isOverdue(): boolean;
}

/** No target can be made of an export. The message is the reason. */
export class NoTarget extends Error {}
