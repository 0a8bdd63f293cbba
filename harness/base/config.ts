import type { CheckOptions, Defaults } from './options.js';

/** A flag that may be repeated. */
type Some = string | readonly string[];

/** What panic-check.config.ts exports. Apart from `include`, these are the flags of the command. */
export interface Config extends Defaults, Pick<CheckOptions, 'seed' | 'time'> {
  /** The specs to check when the command names none: files, folders or globs. `!glob` leaves files out. */
  include?: Some;
  /** Only the targets with these names. */
  target?: Some;
  /** Only these operations are failed. */
  operation?: Some;
  /** Packages and globs to put fault points into. */
  instrument?: Some;
  sites?: 'foreign' | 'all';
  /** The folder in which scenarios are kept between runs. */
  corpus?: string;
  /** How many processes search at once. */
  workers?: number;
  shard?: `${number}/${number}`;
  /** A format, or a format and its file: `'json=out/report.json'`. */
  reporter?: Some;
  regressionTests?: boolean;
  verbose?: boolean;
  /** The file that lists the accepted violations. */
  baseline?: string;
  updateBaseline?: boolean;
  watch?: boolean;
}

/** Gives the config as it is, so that an editor can check and complete it. */
export function defineConfig(config: Config): Config {
  return config;
}
