import type { ErrorCode } from './result.js';

/** Why a check cannot judge. It becomes the `error` of the result and never reaches the user as a throw. */
export class CheckError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
