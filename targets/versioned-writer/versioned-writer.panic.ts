import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { type AnyTarget, type Faults, target } from 'panic-check';
import { type Reader, Writer } from './index.js';

interface Subject {
  writer: Writer<number[]>;
  reader: Reader<number[]>;
}

const values = fc.array(fc.nat(9), { maxLength: 3 });

function create(Implementation: typeof Writer, faults: Faults): Subject {
  const clone = faults.wrap('clone', (data: number[]) => [...data]);
  const writer = new Implementation<number[]>([], clone);
  return { writer, reader: writer.reader() };
}

function append({ writer }: Subject, added: number[], faults: Faults): number {
  const transaction = writer.transaction();
  for (const value of added) {
    transaction.mutable().push(value);
    faults.point('edit');
  }
  return transaction.commit();
}

export const writerSide = target('versioned writer, the writer', (faults) => {
  const pushed: number[] = [];
  return { ...create(Writer, faults), pushed };
})
  .operation('append', [values], append)
  .operation('push', [], (subject) => {
    subject.writer.push();
    subject.pushed = [...subject.writer.data];
  })
  // It throws by itself once there was an edit.
  .operation('abort', [values], ({ writer }, added) => {
    const transaction = writer.transaction();
    for (const value of added) transaction.mutable().push(value);
    transaction.abort();
  })
  .operation('pull', [], ({ writer }) => writer.pull())
  .invariant('the timestamp counts the edits', ({ writer }) => writer.timestamp === writer.data.length)
  .invariant('readers see what was pushed', ({ reader, pushed }) =>
    isDeepStrictEqual(reader.head(), { data: pushed, timestamp: pushed.length }),
  )
  .guarantee('basic')
  .defaults({ runs: 50, steps: 12 });

export function readersTarget(Implementation: typeof Writer): AnyTarget {
  return target("versioned writer, the readers' view", (faults) => create(Implementation, faults))
    .operation('publish', [values], (subject, added, faults) => {
      // The writer is only basic: without the pull, this push would publish what a failed edit left.
      subject.writer.pull();
      append(subject, added, faults);
      return subject.writer.push();
    })
    .observe(({ reader }) => reader.head())
    .guarantee('strong')
    .defaults({ runs: 30, steps: 6 });
}

export const readersSide = readersTarget(Writer);

export const readersDuringAnEdit = target('versioned writer, readers during an edit', (faults) => ({
  ...create(Writer, faults),
  isWriting: false,
}))
  .operation(
    'publish',
    [values],
    async (subject, added, faults) => {
      const fetchValue = faults.wrap('fetch', async (value: number) => value);
      subject.isWriting = true;
      try {
        subject.writer.pull();
        const transaction = subject.writer.transaction();
        for (const value of added) transaction.mutable().push(await fetchValue(value));
        transaction.commit();
        subject.writer.push();
      } finally {
        subject.isWriting = false;
      }
    },
    // There is one writer.
    { when: ({ isWriting }) => !isWriting },
  )
  .operation('read', [], ({ reader }) => reader.head())
  .observe(({ reader }) => reader.head())
  .overlap(3)
  .defaults({ runs: 20, steps: 4 });
