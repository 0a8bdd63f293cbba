import { asJavaScript, asTypeScript, capitalized, freeName, key, member, quote, wordsOf } from './code.js';
import { ARBITRARIES, type Draft, type Drawn, HELPERS, type Skip } from './draft.js';
import { layOut } from './layout.js';
import { linksOf } from './target-text.js';

export interface SpecFile {
  /** How it imports the module. */
  specifier: string;
  isTypeScript: boolean;
  /** It is compiled to CommonJS, and then sees the exports of CommonJS as they are. */
  isCommonJs: boolean;
}

const COMMENT_LINES = /\S.{0,112}(?=\s|$)|\S+/g;

const comment = (text: string, indent = ''): string[] =>
  (text.replace(/[\s«»]+/g, ' ').match(COMMENT_LINES) ?? []).map((line) => `${indent}// ${line}`);

/** One sentence for each reason. */
export function skipSentences(skipped: Skip[]): string[] {
  return [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const names = skipped.filter((each) => each.reason === reason).map(({ name }) => name);
    return `Skipped ${names.join(', ')}: ${reason.replace(/\.$/, '')}.`;
  });
}

function importLines(drafts: Draft[], file: SpecFile, taken: Set<string>): { head: string[]; constants: string[] } {
  const imports = drafts.map(({ import: { path, local } }) => {
    const isDirect = file.isCommonJs && path.length > 1;
    return { local, path: isDirect ? path.slice(1) : path };
  });
  const indirect = imports.filter(({ path }) => path.length > 1);
  const own = imports.find(({ path }) => path.join() === 'default')?.local;
  const whole = own ?? (indirect.length > 0 ? freeName('library', taken) : undefined);
  const named = imports
    .filter(({ path }) => path.length === 1 && path[0] !== 'default')
    .map(({ path, local }) => (path[0] === local ? local : `${key(path[0]!)} as ${local}`));
  const clause = [...(whole ? [whole] : []), ...(named.length > 0 ? [`{ ${named.join(', ')} }`] : [])].join(', ');
  const excuse = file.isTypeScript && drafts[0]!.import.isUntyped ? ['// @ts-ignore It has no types.'] : [];
  const line = `import ${clause} from ${quote(file.specifier)};`;
  return {
    head: [...excuse, ...(excuse.length > 0 ? [line] : layOut(line))],
    constants: indirect.map(({ path, local }) => `const ${local} = ${member(whole!, path[1]!)};`),
  };
}

function remarksOn({ contents, operations, isCreateGuessed, skipped, notes, subject }: Draft): string[] {
  const guessed = operations.filter(({ isGuessed }) => isGuessed).map(({ name }) => name);
  const what = [
    ...(isCreateGuessed ? ['how it is made'] : []),
    ...(guessed.length > 0 ? [`the arguments of ${guessed.length > 5 ? 'its methods' : guessed.join(', ')}`] : []),
    ...(contents ? ['that it is a container, and the rules for its contents'] : []),
  ];
  const invariant = `.invariant('the total adds up', (${subject}) => …)`;
  return [
    ...(what.length > 0 ? [`Guessed by trying: ${what.join('; ')}.`] : []),
    ...(contents ? [] : [`An invariant would find a state that is wrong but works: ${invariant}`]),
    ...notes,
    ...skipSentences(skipped),
  ];
}

/** The source of a spec that exports a target for each draft. */
export function specText(drafts: Draft[], file: SpecFile): string {
  const taken = new Set([...Object.keys(ARBITRARIES), ...drafts.map((draft) => draft.import.local)]);
  const hoisted = new Map<string, string>();
  const arbitraryOf = ({ arbitrary, typeName }: Drawn): string => {
    if (typeName === undefined) return arbitrary;
    if (!hoisted.has(arbitrary)) hoisted.set(arbitrary, freeName(`any${capitalized(typeName)}`, taken));
    return hoisted.get(arbitrary)!;
  };
  const strip = (code: string): string => (file.isTypeScript ? code : asJavaScript(code));
  const targets = drafts.map((draft) => {
    const [first, ...rest] = linksOf(draft, arbitraryOf);
    const name = drafts.length > 1 && freeName(`${wordsOf(draft.name).join('-')}-target`, taken);
    const lines = [
      ...remarksOn(draft).flatMap((remark) => comment(remark)),
      ...layOut(`export ${name ? `const ${name} =` : 'default'} ${strip(first!.code)}`),
      ...rest.flatMap((link) => [...comment(link.comment ?? '', '  '), ...layOut(strip(link.code), '  ')]),
    ];
    return `${lines.join('\n')};`;
  });

  const { head, constants } = importLines(drafts, file, taken);
  const own = [...hoisted].map(([arbitrary, name]) => [name, strip(arbitrary)] as const);
  const code = [...targets, ...hoisted.keys()].join('\n');
  const shared = Object.entries(ARBITRARIES).filter(([name]) => new RegExp(`\\b${name}\\b`).test(code));
  const arbitraries = [...shared, ...own].flatMap(([name, text]) => layOut(`const ${name} = ${text};`));
  const imports = [
    ...(arbitraries.length > 0 || /\bfc\./.test(code) ? ["import * as fc from 'fast-check';"] : []),
    ...(drafts.some(({ contents }) => !contents) ? ["import { target } from 'panic-check';"] : []),
    ...(drafts.some(({ contents }) => contents) ? ["import { containerTarget } from 'panic-check/targets';"] : []),
    ...head,
  ];
  const helpers = Object.entries(HELPERS).reduceRight<string[]>(
    (later, [name, text]) =>
      new RegExp(`(?<![\\w.])${name}\\(`).test(code + later.join()) ? [strip(text), ...later] : later,
    [],
  );
  const blocks = [imports.join('\n'), constants.join('\n'), arbitraries.join('\n'), ...helpers, ...targets];
  return asTypeScript(`${blocks.filter((block) => block !== '').join('\n\n')}\n`);
}
