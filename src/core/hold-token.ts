import { ApiError } from '../contract/errors.ts';
import type { Trx } from '../db/database.ts';

/**
 * Call this before storing something that revoking the token should withdraw. Until the transaction ends, the token
 * cannot be revoked or deleted, and its other requests that call this wait their turn.
 */
export async function holdToken(trx: Trx, tokenId: string): Promise<void> {
  await trx
    .selectFrom('api_tokens')
    .select('id')
    .where('id', '=', tokenId)
    .where('revoked_at', 'is', null)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow(() => new ApiError('unauthorized', 'The token has been revoked.'));
}
