import type { Collector } from '../collector.ts';
import { newEntry } from '../entry.ts';
import { damaged } from '../import-error.ts';
import { parseDotenv } from './syntax.ts';

const DOUBTS = {
  hash: 'ends at a #, which starts a comment. If the # belongs to the value, put the value in quotes',
  backslash: 'holds a backslash, which is kept. Some tools would read it as an escape',
  'open quote': 'starts with a quote that is not closed, so the quote is part of the value',
};

/** True if the first line that says anything is an assignment, other than a spreadsheet's `sep=;`. */
export function startsLikeDotenv(text: string): boolean {
  const { assignments, unreadableLines } = parseDotenv(text.slice(0, 10_000));
  const [first] = assignments;
  return first !== undefined && first.name !== 'sep' && first.line < (unreadableLines[0] ?? Infinity);
}

export function looksLikeDotenv(text: string, fileName = ''): boolean {
  const { assignments, unreadableLines } = parseDotenv(text);
  const named = /(^|[./\\])env(\.|$)/i.test(fileName) || startsLikeDotenv(text);
  return assignments.length > (named ? 0 : unreadableLines.length);
}

/** One secret, with a field for each key. */
export function readDotenv(text: string, collector: Collector): void {
  const { assignments, unreadableLines, comments, unclosedLine } = parseDotenv(text);
  if (unclosedLine) throw damaged(`the quote opened on line ${unclosedLine} is never closed`);
  collector.addEntries([assignments], (all, warn) => {
    const { title, fileName } = collector.options;
    const entry = newEntry(title || fileName?.split(/[/\\]/).at(-1) || '.env');
    const values = new Map<string, string>();
    const fields = (): { name: string; value: string }[] =>
      Array.from(values, ([name, value]) => ({ name, value }));
    for (const { name, value, line, doubt } of all) {
      if (doubt) warn('check', `${name} on line ${line} ${DOUBTS[doubt]}.`);
      if (values.has(name) && values.get(name) !== value) {
        const kept = entry.history.length < 100 && entry.history.push({ fields: fields() });
        const earlier = kept ? 'is kept in the history' : 'is left out';
        warn('changed', `${name} is set again on line ${line}. The earlier value ${earlier}.`);
      }
      values.set(name, value);
    }
    entry.fields = fields();
    for (const line of unreadableLines) warn('left_out', `Line ${line} is not of the form NAME=value.`);
    if (comments > 0) warn('left_out', `Comments are not imported (${comments}).`);
    return entry;
  });
}
