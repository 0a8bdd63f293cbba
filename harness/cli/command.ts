import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { escapeUnprintable } from '../../reports/describe/printable.js';
import { CheckError } from '../base/check-error.js';
import type { Status } from '../base/result.js';
import { checkSpecs } from './check-specs.js';
import { EXIT_CODES } from './exit-codes.js';
import { DEFAULT_SPECS } from './find-specs.js';
import {
  addBaselineFlags,
  addReportFlags,
  addSearchFlags,
  addTargetFlag,
  type BaselineFlags,
  type ReportFlags,
  type SearchFlags,
  type TargetFlags,
} from './flags.js';
import type { Terminal } from './terminal.js';

const EPILOGUE = `
Durations: 250ms, 30s, 5m, 1h.
Exit code: 0 all held, 1 a violation, 2 could not judge or wrong usage.`;

/** Runs a command line and gives its exit code. */
export async function runCommand(args: string[], terminal: Terminal): Promise<number> {
  let status: Status = 'error';
  try {
    await program(terminal, (reached) => {
      status = reached;
    }).parseAsync(args, { from: 'user' });
    return EXIT_CODES[status];
  } catch (error) {
    // Commander has printed its message, or the help or the version.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.error;
    if (!(error instanceof CheckError)) throw error;
    const lines = error.message.split(/\r?\n/).map((line) => escapeUnprintable(line.replaceAll('\t', '  ')));
    terminal.stderr.write(`error: ${lines.join('\n')}\n`);
    return EXIT_CODES.error;
  }
}

function program(terminal: Terminal, finish: (status: Status) => void): Command {
  const { version } = createRequire(import.meta.url)('panic-check/package.json') as { version: string };
  const root = new Command('panic-check')
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    })
    .enablePositionalOptions()
    .hook('preSubcommand', refuseEarlyFlags)
    .description('Throws inside the operations of each exported target, and checks what is left.')
    .version(version)
    .addHelpText('afterAll', EPILOGUE)
    .argument('[specs...]', `files, folders or globs (default: "${DEFAULT_SPECS}")`)
    .action(async (specs: string[], flags: SearchFlags & TargetFlags & ReportFlags & BaselineFlags) => {
      finish(await checkSpecs(specs, flags, terminal));
    });
  for (const add of [addTargetFlag, addSearchFlags, addReportFlags, addBaselineFlags]) add(root);

  // These two load a schema validator, which a plain check should not wait for.
  const replay = root
    .command('replay')
    .description("run the violations of a JSON report against today's code")
    .argument('<report>', 'a JSON report')
    .action(async (file: string, flags: TargetFlags & ReportFlags) => {
      const { replayReport } = await import('./replay-report.js');
      finish(await replayReport(file, flags, terminal));
    });
  for (const add of [addTargetFlag, addReportFlags]) add(replay);

  const merge = root
    .command('merge')
    .description('join the JSON reports of all the shards of a run')
    .argument('<reports...>', 'JSON reports: files, folders or globs')
    .action(async (files: string[], flags: ReportFlags & BaselineFlags) => {
      const { mergeShards } = await import('./merge-shards.js');
      finish(await mergeShards(files, flags, terminal));
    });
  for (const add of [addReportFlags, addBaselineFlags]) add(merge);
  return root;
}

// Commander would give them to the root command, where they would have no effect.
function refuseEarlyFlags(root: Command, subcommand: Command): void {
  if (Object.keys(root.opts()).length === 0) return;
  const name = subcommand.name();
  throw new CheckError('usage', `Flags go after "${name}". See panic-check ${name} --help.`);
}
