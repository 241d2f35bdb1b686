// Not csv-parse or Papa Parse: after a password that starts with an unescaped quote, both merge the following rows
// into that cell, even in their lenient modes. Here the damage stays within its line, and is reported.
import { overLimit } from '../import-error.ts';
import { IMPORT_LIMITS } from '../limits.ts';

export interface CsvSyntax {
  /** One character, which a space may follow. */
  separator: string;
  /** KeePass 1 writes `\"` and `\\` where others double the quote. */
  backslashEscapes?: boolean;
}

export interface CsvRow {
  line: number;
  cells: string[];
  /** `stray`: a quote out of place was read as text. `unclosed`: no quote follows it in the whole file. */
  quoteFault?: 'stray' | 'unclosed';
}

interface Cell {
  value: string;
  end: number;
  fault?: CsvRow['quoteFault'];
}

const LINE_BREAKS = /\r\n?|\n/g;

/** Yields every row, whatever its length and line ending. Cells are never trimmed. */
export function* csvRows(text: string, { separator, backslashEscapes }: CsvSyntax): Generator<CsvRow> {
  const mark = separator.charAt(0);
  const cellEnd = new RegExp(`[${mark}\\r\\n]|$`, 'g');
  const afterQuote = new RegExp(` *(?=[${mark}\\r\\n]|$)`, 'y');
  const quoteOrEscape = backslashEscapes ? /\\[\\"]|"/g : /""|"/g;
  const lenientEnd = new RegExp(`"(?=[${mark}\\r\\n]|$)|[\\r\\n]|${mark}"`, 'g');

  function find(pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(text);
  }

  function bareCell(start: number): Cell {
    const end = find(cellEnd, start)?.index ?? text.length;
    return { value: text.slice(start, end), end };
  }

  function quotedCell(start: number): Cell {
    let closing = find(quoteOrEscape, start + 1);
    while (closing && closing[0] !== '"') closing = quoteOrEscape.exec(text);
    if (!closing) return { ...bareCell(start), fault: 'unclosed' };
    const spaces = find(afterQuote, closing.index + 1);
    if (spaces) {
      const raw = text.slice(start + 1, closing.index);
      const value = backslashEscapes ? raw.replace(/\\([\\"])/g, '$1') : raw.replaceAll('""', '"');
      return { value, end: closing.index + 1 + spaces[0].length };
    }
    // The writer did not escape its quotes. The damage stays within this line.
    const last = find(lenientEnd, start + 1);
    if (last?.[0] !== '"') return { ...bareCell(start), fault: 'stray' };
    return { value: text.slice(start + 1, last.index), end: last.index + 1, fault: 'stray' };
  }

  for (let at = 0, line = 1; at < text.length; line++) {
    const row: CsvRow = { line, cells: [] };
    for (;;) {
      const quoted = text[at] === '"';
      const { value, end, fault } = quoted ? quotedCell(at) : bareCell(at);
      if (row.cells.push(value) > IMPORT_LIMITS.csvColumns) {
        throw overLimit(`The number of cells on line ${row.line}`, `${IMPORT_LIMITS.csvColumns}`);
      }
      if (fault) row.quoteFault = fault;
      if (quoted) line += value.match(LINE_BREAKS)?.length ?? 0;
      at = end;
      if (text[at] !== mark) break;
      at += text.startsWith(separator, at) ? separator.length : 1;
    }
    at += text.startsWith('\r\n', at) ? 2 : 1;
    yield row;
  }
}
