import type { Collector, Warn } from '../collector.ts';
import { addFilled, addLogin, FAVORITE_TAG, newEntry, readMoment, type Entry } from '../entry.ts';
import type { FormatId } from '../types.ts';
import { findRoles, type Role } from './columns.ts';
import type { Cells } from './dialects.ts';
import type { CsvRow } from './syntax.ts';
import { readTable, type Table } from './table.ts';

const isSet = (cell: string): boolean => !/^(|0|false|no|n|falsch|faux|ложь)$/i.test(cell.trim());

function addRows({ headers, keys, dialect, rows }: Table, collector: Collector): void {
  const roles = findRoles(keys);
  const used = new Set(roles.values());
  const indexes = new Map<string, number>([...keys.map((key, index) => [key, index] as const), ...roles]);
  const cellsOf =
    (row: CsvRow): Cells =>
    (column) =>
      row.cells[indexes.get(column) ?? -1] ?? '';

  /** A date that cannot be read without guessing is kept as a field. */
  function moment(entry: Entry, role: Role, cell: string): Date | undefined {
    const date = readMoment(cell);
    if (!date) addFilled(entry, headers[roles.get(role) ?? -1] ?? role, cell);
    return date;
  }

  function addOtherColumns(entry: Entry, row: CsvRow): void {
    for (const [index, cell] of row.cells.entries()) {
      const key = keys[index] ?? '';
      if (used.has(index) || dialect.handled?.includes(key)) continue;
      const name = headers[index] || `column ${index + 1}`;
      if (!dialect.ignored?.includes(key)) addFilled(entry, name, cell);
      else if (isSet(cell)) collector.ignore(name);
    }
  }

  function readRow(row: CsvRow, warn: Warn): Entry | 'trash' {
    const cells = cellsOf(row);
    if (isSet(cells('trashed')) || dialect.isTrash?.(cells)) return 'trash';
    const entry = newEntry(cells('title'), dialect.folder?.(cells) ?? cells('folder'));
    entry.tags = [...cells('tags').split(/[,;]/), ...(isSet(cells('favorite')) ? [FAVORITE_TAG] : [])];
    entry.archived = isSet(cells('archived'));
    addLogin(entry, {
      username: cells('username'),
      email: cells('email'),
      password: cells('password'),
      urls: dialect.urls?.(cells) ?? [cells('url')],
      totp: cells('totp'),
    });
    addFilled(entry, 'notes', cells('notes'));
    dialect.finish?.(entry, cells);
    addOtherColumns(entry, row);
    entry.createdAt = moment(entry, 'created', cells('created'));
    entry.updatedAt = moment(entry, 'updated', cells('updated'));

    if (row.cells.length === 1)
      warn('check', `Line ${row.line} has no separator, so it may not be an entry.`);
    if (row.quoteFault) warn('check', `Line ${row.line} has a quote out of place, which was read as text.`);
    if (row.cells.slice(headers.length).some(Boolean)) {
      // With shifted columns, what stands under “url” or “username” may be part of a password.
      for (const field of entry.fields) delete field.role;
      warn(
        'check',
        `Line ${row.line} has more cells than the header. All are kept, encrypted, but may be shifted.`,
      );
    }
    return entry;
  }

  const entryRows = rows.filter((row) => !dialect.isPlaceholder?.(cellsOf(row)));
  if (entryRows.length < rows.length) collector.ignore('empty folders');
  collector.addEntries(entryRows, readRow);
}

/** Reads any CSV with recognisable headers. Undefined if it has none. */
export function readCsv(text: string, collector: Collector): FormatId | undefined {
  const table = readTable(text, collector);
  if (table) addRows(table, collector);
  return table?.dialect.format;
}
