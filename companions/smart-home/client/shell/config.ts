import { TIMEOUTS_MS } from '../api/transport.ts';
import { isRecord } from '../api/values.ts';

export interface Config {
  /** What goes in front of each call's path. */
  api: string;
  simulation: boolean;
}

/** `config.json` sits beside the page, so one build serves every way of reaching the server. */
export async function loadConfig(): Promise<Config> {
  const signal = AbortSignal.timeout(TIMEOUTS_MS.read);
  const response = await fetch('config.json', { cache: 'no-store', signal }).catch(() => undefined);
  if (!response?.ok) throw new Error(`config.json could not be loaded (${response?.status ?? 'no answer'}).`);

  // Windows editors may save UTF-16. The decoder drops a byte-order mark.
  const bytes = new Uint8Array(await response.arrayBuffer());
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  let config: unknown;
  try {
    config = JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch {
    throw new Error('config.json is not valid JSON.');
  }
  if (!isRecord(config) || typeof config.api !== 'string' || !config.api.trim()) {
    throw new Error('config.json needs "api", such as "/api/v1" or "/proxy.php?path=/api/v1".');
  }
  return { api: config.api.trim(), simulation: config.simulation === true };
}
