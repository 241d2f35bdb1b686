// Run without the server's settings, a command would open another database, or make one.
import { existsSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import type { Config } from '../../config/config.ts';
import { LOOPBACK_NAME } from '../../contract/loopback.ts';
import { OperatorError } from '../../contract/errors.ts';
import { openDatabase } from '../../db/database.ts';
import { storedWrappingKeyId } from '../../vault/keys/keyring.ts';

const PATIENCE_MS = 3000;

export interface RunningServer {
  url: string;
  /** Undefined for release 0.1.0, which does not tell. */
  installation: string | undefined;
}

/** On this machine: a public name may lead through a proxy that wants a sign-in of its own. */
function localAddress({ publicUrl, host, port }: Config): string {
  if (LOOPBACK_NAME.test(new URL(publicUrl).hostname)) return publicUrl;
  const address = host === '0.0.0.0' || host === '::' ? 'localhost' : host;
  return `http://${isIPv6(address) ? `[${address}]` : address}:${port}`;
}

async function textAt(url: string, key: string): Promise<string | undefined> {
  try {
    const reply = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(PATIENCE_MS) });
    const value = ((await reply.json()) as Record<string, unknown>)[key];
    return typeof value === 'string' ? value : undefined;
  } catch {
    return undefined;
  }
}

export async function findRunningServer(config: Config): Promise<RunningServer | undefined> {
  const url = localAddress(config);
  const [mode, installation] = await Promise.all([
    textAt(`${url}/auth/config`, 'mode'),
    textAt(`${url}/auth/installation`, 'id'),
  ]);
  return mode === undefined ? undefined : { url, installation };
}

/** Finds out without creating anything. */
export async function hasNoVault(config: Config): Promise<boolean> {
  if (config.databaseUrl === undefined) return !existsSync(join(config.dataDir, 'postgres'));
  const database = await openDatabase(config, 'command');
  return !(await storedWrappingKeyId(database.db).finally(() => database.close()));
}

export function servesOtherData({ url }: RunningServer, { databaseUrl, dataDir }: Config): OperatorError {
  const here = databaseUrl === undefined ? dataDir : 'the database in GNEXUS_CREDS_DATABASE_URL';
  return new OperatorError(
    `The server at ${url} does not keep its vault in ${here}, so a link made here would not work: run this under the server’s account, with its GNEXUS_CREDS_DATA_DIR or GNEXUS_CREDS_DATABASE_URL. For the service: sudo gnexus-creds-service login-link`,
  );
}
