import type { Violation } from '../../harness/base/result.js';
import { crashTables } from '../describe/crash.js';
import { type Block, indent, type Paint, widest } from './layout.js';

export function crashBlocks({ crash }: Violation, paint: Paint): Block[] {
  return crashTables(crash).map(({ title, headings, rows, remark }) => {
    const widths = headings.map((_, column) => widest(rows.map(({ cells }) => cells[column]!)));
    const lines = rows.map(({ cells, isMissing }) => {
      const line = cells.map((cell, column) => cell.padEnd(widths[column]!)).join('  ');
      return isMissing ? paint.red(line.trimEnd()) : line.trimEnd();
    });
    return [paint.dim(`${title}:`), ...indent([...lines, ...(remark ? [paint.dim(remark)] : [])], 2)];
  });
}
