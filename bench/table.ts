export interface Settings {
  /** Multiplies the numbers of secrets and events. The targets are for 1. */
  scale: number;
  /** The length of one turn of load. */
  seconds: number;
}

interface Figure {
  value: number;
  unit: '×' | 'ms' | 's' | 'MB';
  atMost?: number;
  atLeast?: number;
  /** What the value was worked out from. */
  from?: string;
}

const WIDTHS = [58, 9, 15, 40];
let [met, missed] = [0, 0];

export function rounded(value: number): string {
  return value.toLocaleString('en', { maximumFractionDigits: value >= 100 ? 0 : value >= 10 ? 1 : 2 });
}

function printRow(cells: string[]): void {
  console.log(`| ${cells.map((cell, column) => cell.padEnd(WIDTHS[column] ?? 0)).join(' | ')} |`);
}

export function printHeading(): void {
  printRow(['Work', 'Result', 'Target', 'From']);
  printRow(WIDTHS.map((width) => '-'.repeat(width)));
}

/** Prints one row of a Markdown table. */
export function report(work: string, { value, unit, atMost, atLeast, from = '' }: Figure): void {
  const limit = atMost ?? atLeast;
  const holds = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  if (limit !== undefined && holds) met += 1;
  if (!holds) missed += 1;
  const target = limit === undefined ? '' : `${atMost === undefined ? '≥' : '≤'} ${limit} ${unit}`;
  printRow([work, `${rounded(value)} ${unit}`, holds ? target : `${target} MISSED`, from]);
}

export function summarise(): boolean {
  console.log(`\n${met} targets met, ${missed} missed`);
  return missed === 0;
}
