import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { CheckError } from '../base/check-error.js';
import type { Status } from '../base/result.js';
import { checkSpecs } from './check-specs.js';
import { type Configured, configured } from './config.js';
import { EXIT_CODES } from './exit-codes.js';
import { DEFAULT_SPECS } from './find-specs.js';
import {
  addBaselineFlags,
  addConfigFlag,
  addExportFlag,
  addOutFlag,
  addReportFlags,
  addSearchFlags,
  addTargetFlag,
  addWatchFlag,
  type BaselineFlags,
  type CheckFlags,
  type ExportFlags,
  type ReportFlags,
  type TargetFlags,
} from './flags.js';
import { planCheck } from './plan-check.js';
import { printError, type Terminal } from './terminal.js';

const EXAMPLES = `
Examples:
  panic-check                              check every spec under this folder
  panic-check src/queue.panic.ts --watch   check one spec again after each change
  panic-check --time 5m --workers 4        search for longer
  panic-check --instrument src             also fail the calls that the code in src makes
  panic-check --reporter json=report.json  keep the violations, and after a fix:
  panic-check replay report.json`;

const EPILOGUE = `
Durations: 250ms, 30s, 5m, 1h.
Exit code: 0 all held, 1 a violation, 2 could not judge or wrong usage.`;

/** Runs a command line and gives its exit code. */
export async function runCommand(args: string[], terminal: Terminal): Promise<number> {
  let status: Status = 'error';
  try {
    const root = program(terminal, (reached) => {
      status = reached;
    });
    await root.parseAsync(withFolders(args, root), { from: 'user' });
    return EXIT_CODES[status];
  } catch (error) {
    // Commander has printed its message, or the help or the version.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.error;
    if (!(error instanceof CheckError)) throw error;
    printError(terminal, error);
    return EXIT_CODES.error;
  }
}

function program(terminal: Terminal, finish: (status: Status) => void): Command {
  const { version } = createRequire(import.meta.url)('panic-check/package.json') as { version: string };
  const root: Command = new Command('panic-check')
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
    .addHelpText('after', EXAMPLES)
    .argument('[specs...]', `files, folders or globs (default: "${DEFAULT_SPECS}")`)
    .action(async (specs: string[], flags: CheckFlags) => {
      const readConfig = (): Promise<Configured> => configured(flags.config, root.options);
      const config = await readConfig();
      if (flags.watch ?? config.flags.watch) {
        const { watchSpecs } = await import('./watch.js');
        finish(await watchSpecs(specs, flags, config, readConfig, terminal));
      } else finish(await checkSpecs(await planCheck(specs, flags, config), terminal));
    });
  for (const add of [addTargetFlag, addSearchFlags, addReportFlags, addBaselineFlags, addConfigFlag, addWatchFlag])
    add(root);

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
    .action(async (files: string[], flags: ReportFlags & BaselineFlags & { config?: string }) => {
      const { baseline } = (await configured(flags.config, root.options)).flags;
      const { mergeShards } = await import('./merge-shards.js');
      finish(await mergeShards(files, { baseline, ...flags }, terminal));
    });
  for (const add of [addReportFlags, addBaselineFlags, addConfigFlag]) add(merge);

  const scan = root
    .command('scan')
    .description('check the classes and factories of a file or an installed package, with no spec')
    .argument('<modules...>', 'files or packages')
    .action(async (words: string[], flags: ExportFlags & CheckFlags) => {
      finish(await (await import('./scan.js')).scan(words, flags, terminal));
    });
  for (const add of [addExportFlag, addTargetFlag, addSearchFlags, addReportFlags, addBaselineFlags]) add(scan);

  const init = root
    .command('init')
    .description('write the spec that scan would check')
    .argument('<module>', 'a file or a package')
    .action(async (word: string, flags: ExportFlags & { out?: string }) => {
      finish(await (await import('./init.js')).init(word, flags, terminal));
    });
  for (const add of [addExportFlag, addOutFlag]) add(init);
  return root;
}

/** `scan` and `init` alone name a folder of specs, where there is one. */
function withFolders(args: string[], root: Command): string[] {
  const valued = root.options.filter(({ required }) => required).map(({ long }) => long);
  const words = args.filter((arg, index) => !arg.startsWith('-') && !valued.includes(args[index - 1]));
  const [word = ''] = words;
  const isFolder = ['scan', 'init'].includes(word) && statSync(word, { throwIfNoEntry: false })?.isDirectory();
  const isAlone =
    words.every((each) => each === word || each.startsWith('!')) && !args.some((arg) => /^(-h|--help)$/.test(arg));
  return isFolder && isAlone
    ? args.map((arg, index) => (arg === word && !valued.includes(args[index - 1]) ? `./${arg}` : arg))
    : args;
}

// Commander would give them to the root command, where they would have no effect.
function refuseEarlyFlags(root: Command, subcommand: Command): void {
  if (Object.keys(root.opts()).length === 0) return;
  const name = subcommand.name();
  throw new CheckError('usage', `Flags go after "${name}". See panic-check ${name} --help.`);
}
