#!/usr/bin/env node
import { runtimeMistakes } from '../base/runtime.js';
import { WorkerProcess } from '../supervise/worker-process.js';
import { EXIT_CODES } from './exit-codes.js';
import { terminalOf } from './terminal.js';

const [refusal] = runtimeMistakes();
if (refusal) {
  console.error(`error: ${refusal}`);
  process.exit(EXIT_CODES.error);
}

// Node would exit with 1, which here means that a violation was found.
process.on('uncaughtException', (error) => {
  console.error('panic-check crashed. This is a bug in panic-check, not in your code.\n', error);
  process.exit(EXIT_CODES.error);
});

// It boots while this process loads the command and finds the specs.
WorkerProcess.startAhead();

// Loaded only now, so that a damaged installation exits with 2 as well.
const { runCommand } = await import('./command.js');

// Not process.exit(), which cuts off output that a pipe has not taken yet.
process.exitCode = await runCommand(process.argv.slice(2), terminalOf(process));
WorkerProcess.dropUnused();
