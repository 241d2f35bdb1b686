import type { Page } from '../../contract/primitives.ts';
import type { Field, Secret } from '../../contract/secrets.ts';
import { failedWith, Failure, usageError } from '../failure.ts';
import { query, type Api } from './api.ts';
import { SCHEME, spellings } from './reference.ts';

const CANDIDATES_SHOWN = 20;
const SIMILAR_SHOWN = 3;

export const looksLikeId = (text: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);

function ambiguous(title: string, { items, total }: Page<Secret>): Failure {
  const candidates = items.map(({ id, category, updated_at, fields }) => {
    const username = fields.find(({ name, value }) => value && /user|login|mail/i.test(name))?.value ?? null;
    return { id, title, category, username, updated_at };
  });
  const lines = candidates.map(({ id, category, username, updated_at }) =>
    ['', id, `changed ${updated_at.slice(0, 10)}`, category, username]
      .filter((part) => part !== null)
      .join('  '),
  );
  return new Failure(
    'ambiguous_title',
    `${total} secrets are titled “${title}”. Use one of their ids:`,
    lines,
    { candidates },
  );
}

/** An archived secret is found only if no other has its title. */
export async function lookUpTitle(api: Api, name: string): Promise<Secret | undefined> {
  for (const title of spellings(name).filter(Boolean)) {
    for (const archived of [false, true]) {
      const page = await api.call<Page<Secret>>(
        'GET',
        `/secrets${query({ title, archived, limit: CANDIDATES_SHOWN })}`,
      );
      if (page.total > 1) throw ambiguous(title, page);
      if (page.items[0]) return page.items[0];
    }
  }
  return undefined;
}

async function adviceOnMissing(api: Api, name: string): Promise<string> {
  if (name.startsWith(SCHEME)) return `This takes a title or an id, without ${SCHEME} and the field.`;
  // A search that fails must not hide that the secret was not found.
  const similar = await api
    .call<Page<Secret>>('GET', `/secrets${query({ q: name, limit: SIMILAR_SHOWN })}`)
    .catch(() => undefined);
  const titles = [...new Set(similar?.items.map(({ title }) => `“${title}”`))];
  return `Titles must match exactly. ${titles.length > 0 ? `Did you mean ${titles.join(' or ')}?` : 'Look for it with `creds search`.'}`;
}

export async function findByTitle(api: Api, name: string): Promise<Secret> {
  if (name.trim() === '') throw usageError('The secret’s title or id is empty.');
  const secret = await lookUpTitle(api, name);
  if (secret) return secret;
  throw new Failure('secret_not_found', `No secret that this token can see has the title or id “${name}”.`, [
    await adviceOnMissing(api, name),
  ]);
}

export async function findSecret(api: Api, titleOrId: string): Promise<Secret> {
  try {
    if (looksLikeId(titleOrId)) return await api.call<Secret>('GET', `/secrets/${titleOrId}`);
  } catch (error) {
    if (!failedWith(error, 'secret_not_found')) throw error;
  }
  return findByTitle(api, titleOrId);
}

/** For a name kept in a program's settings. When the secret with that id has gone, none titled so takes its place. */
export function findPinnedSecret(api: Api, titleOrId: string): Promise<Secret> {
  return looksLikeId(titleOrId)
    ? api.call<Secret>('GET', `/secrets/${titleOrId}`)
    : findByTitle(api, titleOrId);
}

type WithFields = Pick<Secret, 'title' | 'fields'>;

export function fieldList({ fields }: WithFields): string {
  return fields.length > 0 ? `Its fields: ${fields.map(({ name }) => name).join(', ')}` : 'It has no fields.';
}

export function fieldNamed({ fields }: WithFields, wanted: string): Field | undefined {
  return spellings(wanted).flatMap((spelling) => fields.filter(({ name }) => name === spelling))[0];
}

export function findField(secret: WithFields, wanted: string): Field {
  const field = fieldNamed(secret, wanted);
  if (field) return field;
  throw new Failure('field_not_found', `“${secret.title}” has no field “${wanted}”.`, [fieldList(secret)]);
}
