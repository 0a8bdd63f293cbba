/** The global through which instrumented code reaches the probes. Unlike an import, it is there in an import cycle. */
export const PROBES = '$panicCheck';
