export { assert, assertFixed, check, replay } from './check.js';
export { type Config, defineConfig } from './base/config.js';
export type { GivenTarget as AnyTarget } from './describe/description.js';
export type { OperationOptions, Target } from './describe/target.js';
export { target } from './describe/target.js';
export type { Faults } from './environment/faults.js';
export type { MethodsOptions, WrapOptions } from './faults/failure.js';
export type { CheckOptions, Defaults, Duration, Progress } from './base/options.js';
export type {
  Gap,
  GapCode,
  Grade,
  Guarantee,
  OperationResult,
  Replay,
  Report,
  Result,
  ResultError,
  Schedule,
  Status,
  Step,
  Violation,
  ViolationKind,
} from './base/result.js';
