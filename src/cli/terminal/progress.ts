/** Rewrites one line on a terminal, or clears it. A log gets nothing. */
export function showProgress(text = ''): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
