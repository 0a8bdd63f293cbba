import { mixSeeds } from '../base/random.js';
import { stackSettings } from './stack-settings.js';

// Enough to get past the injector's own frames, to the caller of the site and to its caller.
const FRAMES = 7;

function hashOfFrames(_error: Error, frames: NodeJS.CallSite[]): number {
  let hash = 0;
  for (const frame of frames) hash = mixSeeds(hash, frame.getPosition());
  return hash;
}

/** A number for the place from which the running code was called. It costs some microseconds. */
export function callOrigin(): number {
  const { stackTraceLimit, prepareStackTrace } = stackSettings;
  const holder: { stack?: unknown } = {};
  stackSettings.stackTraceLimit = FRAMES;
  stackSettings.prepareStackTrace = hashOfFrames;
  Error.captureStackTrace(holder, callOrigin);
  const { stack } = holder;
  stackSettings.stackTraceLimit = stackTraceLimit;
  stackSettings.prepareStackTrace = prepareStackTrace;
  return typeof stack === 'number' ? stack : 0;
}
