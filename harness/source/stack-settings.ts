/** How V8 takes stacks. */
export const stackSettings: { stackTraceLimit: number; prepareStackTrace: unknown } = Error;
