import type { TextOptions } from '../../reports/text.js';
import { CheckError } from '../base/check-error.js';
import type { Report } from '../base/result.js';
import { pathInRepository } from './repository.js';

type Render = (report: Report, options: TextOptions) => string;

// Each format loads only when it is asked for.
const RENDERERS = {
  text: async () => (await import('../../reports/text.js')).textReport,
  json: async () => (await import('../../reports/json.js')).jsonReport,
  junit: async () => (await import('../../reports/junit.js')).junitReport,
  sarif: async () => {
    const { sarifReport } = await import('../../reports/sarif.js');
    return (report) => sarifReport(report, { directory: report.directory ?? pathInRepository(process.cwd()) });
  },
  github: async () => (await import('../../reports/github.js')).githubReport,
  markdown: async () => (await import('../../reports/markdown.js')).markdownReport,
  html: async () => (await import('../../reports/html.js')).htmlReport,
} satisfies Record<string, () => Promise<Render>>;

type Format = keyof typeof RENDERERS;

export const FORMATS = Object.keys(RENDERERS) as Format[];

/** Without `file` it writes to standard output. */
export interface Reporter {
  format: Format;
  file?: string;
}

export function loadRenderer(format: Format): Promise<Render> {
  return RENDERERS[format]();
}

/** Text, unless another reporter takes its place: a log should say why the command failed. */
export function printedFormat(reporters: Reporter[]): Format {
  const [first = 'text', second] = new Set(reporters.flatMap(({ format, file }) => (file ? [] : [format])));
  if (second === undefined) return first;
  throw new CheckError(
    'usage',
    `The reporters ${first} and ${second} cannot share standard output. Give one a file: --reporter ${second}=FILE.`,
  );
}
