import { EXPIRES_SOON_DAYS } from '../../contract/limits.ts';
import type { Secret } from '../../contract/secrets.ts';
import { connect } from '../client/api.ts';
import { readPages } from '../client/pages.ts';
import { print, tell, type JsonOption } from '../terminal/output.ts';
import { counted, table } from '../terminal/table.ts';

export interface ListOptions extends JsonOption {
  category?: string;
  tag?: string;
  status?: string;
  archived?: boolean;
  expiring?: boolean;
  sort?: string;
  limit?: number;
}

const soon = (): number => Date.now() + EXPIRES_SOON_DAYS * 86_400_000;

export function stateOf({ status, archived, has_passphrase, expires_at }: Secret): string {
  const expiry = expires_at ? Date.parse(expires_at) : Infinity;
  const marks = [
    archived && 'archived',
    status === 'outdated' && 'outdated',
    has_passphrase && 'passphrase',
    expiry <= Date.now() ? 'expired' : expiry <= soon() && 'expires soon',
  ];
  return marks.filter(Boolean).join(', ');
}

/** With `words` it is a search, which the server ranks. */
export async function list(words: string[], options: ListOptions): Promise<void> {
  const { category, tag, status, archived } = options;
  const filter = {
    q: words.join(' ') || undefined,
    sort: options.sort ?? (words.length > 0 ? undefined : 'title'),
    expires_before: options.expiring ? new Date(soon()).toISOString() : undefined,
  };
  const found = await readPages<Secret>(
    await connect(),
    '/secrets',
    { ...filter, category, tag, status, archived },
    options.limit,
  );
  const rows = found.items.map((one) => [
    one.id,
    one.title,
    one.category ?? '',
    one.tags.join(', '),
    stateOf(one),
  ]);
  print(options, found, () =>
    rows.length > 0 ? table([['ID', 'TITLE', 'CATEGORY', 'TAGS', 'STATE'], ...rows]) : [],
  );

  if (options.json) return;
  if (found.total === 0)
    tell('No secrets found. `creds create` adds one, and `creds import` brings them from another manager.');
  else if (rows.length < found.total) tell(`The first ${rows.length} of ${counted(found.total, 'secret')}.`);
}
