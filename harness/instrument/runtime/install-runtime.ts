import type { Write } from '../../base/result.js';
import { ambient } from '../../faults/ambient.js';
import { sourceLocation } from '../../source/source-location.js';
import type { InstrumentSettings } from '../selection/flags.js';
import { Selection } from '../selection/patterns.js';
import { installProbes } from './probes.js';
import type { Spot } from './registry.js';
import { WriteLog } from './write-log.js';

/**
 * Gives instrumented code its probes, and the engine its view of them.
 * With `manyProcesses`, a pattern that this process never loads may be meant for another, so it is only noted.
 */
export function installRuntime({ patterns, root }: InstrumentSettings, manyProcesses: boolean): void {
  const probes = installProbes();
  const { registry } = probes;
  const selection = new Selection(patterns, root);
  const unmatched = (): string[] => selection.unmatched(registry.files.map(({ path }) => path));
  const idleNotes = (): string[] =>
    unmatched().map((pattern) => `"${pattern}" is to be instrumented, but nothing that matches it was loaded here.`);

  ambient.instrumentation = {
    coverage: (failedSites) => registry.coverage(failedSites),
    notes: () => [...registry.notes(), ...(manyProcesses ? idleNotes() : [])],
    unmatched: () => (manyProcesses ? [] : unmatched()),
    recordWrites() {
      const log = (probes.log = new WriteLog());
      return () => {
        if (probes.log === log) probes.log = undefined;
        // One statement can write to several places.
        const places = new Map(log.standing().map((spot) => [keyOf(spot), spot]));
        return [...places.values()].map(describeWrite);
      };
    },
  };
}

function keyOf({ table, place }: Spot): string {
  return `${table.id}:${place.line}:${place.column}:${place.code}`;
}

function describeWrite({ table, place }: Spot): Write {
  const { path } = table.sources[place.source]!;
  return { code: place.code, location: sourceLocation(path, place.line, place.column, place.function) };
}
