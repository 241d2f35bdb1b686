import type { Secret } from './secrets.ts';

export const isExpired = ({ expires_at }: Secret): boolean =>
  expires_at !== null && Date.parse(expires_at) <= Date.now();
