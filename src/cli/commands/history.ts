import type { FieldChanges, Secret, SecretVersion } from '../../contract/secrets.ts';
import { connect, type Api } from '../client/api.ts';
import { findSecret } from '../client/find-secret.ts';
import { readPages } from '../client/pages.ts';
import { Failure } from '../failure.ts';
import { print, type JsonOption } from '../terminal/output.ts';
import { shortTime, table } from '../terminal/table.ts';

export async function findVersion(api: Api, secret: Secret, number: number): Promise<SecretVersion> {
  const newerCount = Math.max(0, secret.version_number - number);
  const { items } = await readPages<SecretVersion>(
    api,
    `/secrets/${secret.id}/versions`,
    {},
    newerCount + 10,
  );
  const version = items.find(({ version_number }) => version_number === number);
  if (version) return version;
  throw new Failure('version_not_found', `“${secret.title}” has no version ${number}.`, [
    '`creds history` lists them.',
  ]);
}

function describe({ added, changed, removed, reordered }: FieldChanges): string {
  const named = Object.entries({ added, changed, removed }).filter(([, names]) => names.length > 0);
  return [
    ...named.map(([verb, names]) => `${verb} ${names.join(', ')}`),
    ...(reordered ? ['reordered'] : []),
  ].join('; ');
}

export async function history(name: string, options: JsonOption): Promise<void> {
  const api = await connect();
  const { id } = await findSecret(api, name);
  const versions = await readPages<SecretVersion>(api, `/secrets/${id}/versions`);
  print(options, versions, () =>
    table([
      ['VERSION', 'SAVED', 'CHANGES'],
      ...versions.items.map(({ version_number, current, created_at, changes }) => [
        `${version_number}${current ? ' (current)' : ''}`,
        shortTime(created_at),
        describe(changes),
      ]),
    ]),
  );
}
