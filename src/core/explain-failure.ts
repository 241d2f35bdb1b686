import { ApiError } from '../contract/errors.ts';
import { isOutage } from '../db/pool.ts';
import type { Core } from './core.ts';

/** What a caller may be told about any failure. What they are not told is logged. */
export function explainFailure({ log }: Core, error: unknown): ApiError {
  if (error instanceof ApiError && error.cause === undefined) return error;
  const cause = error instanceof ApiError ? error.cause : error;
  log.error({ err: cause }, 'a request failed');
  if (isOutage(cause)) return new ApiError('unavailable', 'The database is unavailable. Try again shortly.');
  return error instanceof ApiError
    ? error
    : new ApiError('internal_error', 'Something went wrong on the server. Its log has the cause.');
}
