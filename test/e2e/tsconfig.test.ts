import { describe, expect, test } from 'vitest';
import { expectExit, expectRefusal, reportIn, statusesIn } from './assertions.js';
import { createProject } from './project.js';
import { AS_JSON, counter, IMPORTS, QUICK } from './specs.js';

const tsconfig = (compilerOptions: object, more = {}) => JSON.stringify({ compilerOptions, ...more });
const ALIAS = { paths: { '@/*': ['./src/*'] } };
const METADATA = { target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true };

/** A spec whose target is named by an expression, so that the report shows its value. */
const naming = (imports: string, name: string) =>
  `${IMPORTS}${imports}\nexport default ${counter('NAME').replace('"NAME"', name)};`;

describe.for(['module', 'commonjs'] as const)('in a project of type %s', (type) => {
  test('each file of a monorepo gets the aliases and the options of its nearest tsconfig.json', async () => {
    const word = (name: string) =>
      `class Shape { field?: number } export const word = '${name} ' + Object.keys(new Shape()).length;`;
    const project = await createProject(
      {
        'tsconfig.json': tsconfig({ ...ALIAS, target: 'es2022' }),
        'src/word.ts': word('root'),
        'root.panic.ts': naming("import { word } from '@/word';", 'word'),
        'old/tsconfig.json': tsconfig({ ...ALIAS, target: 'es2017' }),
        'old/src/word.ts': word('old'),
        'old/src/index.ts': "export { word as old } from '@/word.js';",
        'app/tsconfig.json': tsconfig({}, { files: [], references: [{ path: './tsconfig.app.json' }] }),
        'app/tsconfig.app.json': tsconfig(ALIAS, { include: ['src'] }),
        'app/src/word/index.ts': word('app'),
        'app/app.panic.ts': naming(
          "import { word } from '@/word'; import { old } from '../old/src';",
          "word + ', ' + old",
        ),
      },
      { type },
    );
    expect(statusesIn(await project.panicCheck([...QUICK, ...AS_JSON]))).toEqual({
      'root 1': 'passed',
      'app 1, old 0': 'passed',
    });
  });

  test.for([
    ['at the root', '.', []],
    ['in a package', 'api', []],
    ['in a package, instrumented', 'api', ['--instrument', 'api/till.ts']],
  ] as const)('a class is built from its decorator metadata, %s', async ([, folder, flags]) => {
    const project = await createProject(
      {
        [`${folder}/tsconfig.json`]: tsconfig(METADATA),
        [`${folder}/printer.ts`]: 'export interface Settings {} export class Printer { print(): void {} }',
        [`${folder}/till.ts`]: `import { Printer, Settings } from './printer.js';
          const service: ClassDecorator = () => {};
          @service export class Till {
            sales = 0;
            constructor(private printer: Printer, settings: Settings) {}
            sell(): void {
              this.sales++;
              this.printer.print();
            }
          }`,
        [`${folder}/till.panic.ts`]: `import 'reflect-metadata'; ${IMPORTS} import { Till } from './till.js';
          const [Printer] = Reflect.getMetadata('design:paramtypes', Till);
          export default target('till', (faults) => new Till(faults.methods('printer', new Printer()), {}))
            .operation('sell', [], (till) => till.sell());`,
      },
      { type, packages: ['reflect-metadata'] },
    );
    const [result] = reportIn(await project.panicCheck([...QUICK, ...AS_JSON, ...flags])).targets;
    expect(result!.violations[0]!.stack[0]).toMatchObject({ file: expect.stringMatching(/till\.ts$/), line: 8 });
    expect(result!.sites !== undefined).toBe(flags.length > 0);
  });
});

test.for([true, false])("decorator metadata is tsc's own, with strict set to %s", async (strict) => {
  const project = await createProject({
    'tsconfig.json': tsconfig({ ...METADATA, strict, module: 'nodenext', outDir: 'out' }, { files: ['all.ts'] }),
    'only-types.d.ts': 'export interface Declared { id: number }',
    'parts.ts': `export default class Main {} export class Part {} export interface Shape { id: number }
      export enum Color { Red = 'red' } export enum Level { Low, High }`,
    'all.ts': `import Main, { Part as Piece, Shape, Color, Level } from './parts.js';
      import * as parts from './parts.js';
      import { Declared } from './only-types.js';
      export const seen: string[] = [];
      const show = (value: any): string => Array.isArray(value) ? '[' + value.map(show) + ']' : String(value?.name);
      (Reflect as any).metadata = (name: string, value: unknown) => (target: any, key?: string) =>
        void seen.push([key ?? target.name, name, show(value)].join(' '));
      const mark = (target: any, key?: string, _more?: unknown): any => void seen.push('decorates ' + (key ?? target.name));
      interface Request { id: number }
      type Name = string;
      class Local {}
      // Größe: offsets count characters, not bytes.
      @mark export class All<T> {
        @mark text!: string; @mark maybe!: string | null; @mark either!: 'a' | 'b'; @mark mixed!: string | number;
        @mark list!: readonly Piece[]; @mark untyped = 1; @mark date?: Date; @mark static flag: boolean;
        @mark color!: Color; @mark level!: Level; @mark name!: Name; @mark request!: Request; @mark generic!: T;
        constructor(main: Main, @mark private piece: Piece, shape: Shape, other: parts.Part, declared: Declared, count: number = 1) {}
        @mark async load(callback: () => void, ...rest: Local[]) {}
        @mark find(id: bigint): Map<string, T> { return new Map(); }
        save(@mark value: Local, @mark { id }: Shape): void {}
        @mark get size(): number { return 0; }
      }
      @mark export class Bare {}`,
    'print.js': "import { seen } from './out/all.js'; console.log(JSON.stringify(seen));",
    'all.panic.ts': naming("import { seen } from './all.js';", 'JSON.stringify(seen)'),
  });
  expectExit(await project.tsc(['--noEmit', 'false']), 0);
  const wanted: string[] = JSON.parse((await project.node(['print.js'])).stdout);
  const seen: string[] = JSON.parse(reportIn(await project.panicCheck([...QUICK, ...AS_JSON])).targets[0]!.target);
  expect(wanted).toContain('All design:paramtypes [Main,Part,Object,Part,Object,Number]');
  expect(seen.toSorted()).toEqual(wanted.toSorted());
  const places = (lines: string[]) => lines.flatMap((line, index) => (line.startsWith('decorates') ? index : []));
  expect(places(seen)).toEqual(places(wanted));
});

test.for(['a.panic.ts', 'a.panic.js'])('%s in UTF-16 is named as such', async (file) => {
  const project = await createProject({ [file]: Buffer.from(`\ufeff${naming('', "'a'")}`, 'utf16le') });
  expectRefusal(
    await project.panicCheck(),
    `${file} cannot be loaded: Error: It is saved as UTF-16. Save it as UTF-8.`,
  );
});
