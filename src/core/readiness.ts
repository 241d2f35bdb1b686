import { ApiError } from '../contract/errors.ts';
import { lookup } from '../db/lookup.ts';
import type { Core } from './core.ts';

const KEYRING = lookup<object>('ready', 'select 1 from keyring where wrapping_key_id = wanted.key');

/** Throws unless the database answers, and is still the one that this server's master key fits. */
export async function requireReady({ express, keys }: Core): Promise<void> {
  if (!(await express.find(KEYRING, keys.wrappingKey.id))) {
    throw new ApiError(
      'unavailable',
      'The master key no longer fits the database. Restart this server with the current one.',
    );
  }
}
