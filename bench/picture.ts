// Draws the README's picture from a real run: `npm run picture`.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Anser from 'anser';

const ARGS = ['scan', 'tinyqueue', '--seed', '1'];
const [CELL, LINE, MARGIN] = [7.8, 18, 16];
const COLORS: Record<string, string> = {
  'ansi-red': '#ff7b72',
  'ansi-green': '#7ee787',
  'ansi-yellow': '#e3b341',
  'ansi-cyan': '#79c0ff',
};

const root = fileURLToPath(new URL('..', import.meta.url));
const { NO_COLOR: _noColor, ...inherited } = process.env;
const { status, stdout, stderr } = spawnSync(process.execPath, ['dist/harness/cli/main.js', ...ARGS], {
  cwd: root,
  env: { ...inherited, FORCE_COLOR: '1' },
  encoding: 'utf8',
});
if (status !== 1) throw new Error(`The command should have found a violation.\n${stderr}${stdout}`);

const all = [`$ npx panic-check ${ARGS.join(' ')}`, '', ...stdout.split('\n')];
// Up to the end of the first bug's source.
const lines = all.slice(0, all.findIndex((line) => line.includes('called from')) + 1);

function spanOf({ content, fg, decorations }: Anser.AnserJsonEntry): string {
  const fill = decorations.includes('dim') ? '#9198a1' : (COLORS[fg] ?? '#e6edf3');
  const weight = decorations.includes('bold') ? ' font-weight="bold"' : '';
  return `<tspan fill="${fill}"${weight}>${Anser.escapeForHtml(content)}</tspan>`;
}

const width = Math.ceil(2 * MARGIN + CELL * Math.max(...lines.map((line) => Anser.ansiToText(line).length)));
const height = 2 * MARGIN + LINE * lines.length;
const rows = lines.map((line, index) => {
  const spans = Anser.ansiToJson(line, { use_classes: true, remove_empty: true }).map(spanOf);
  return `<text x="${MARGIN}" y="${MARGIN + LINE * (index + 0.75)}" xml:space="preserve">${spans.join('')}</text>`;
});
writeFileSync(
  new URL('../docs/report.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13">
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${rows.join('\n')}
</svg>
`,
);
