// The spellings in which servers commonly echo a value. Bytes are held as strings of one character a byte.
import { bareKeyOf, isGuessable } from '../../contract/bound-fields.ts';

export const bytesOf = (text: string, encoding: BufferEncoding = 'utf8'): string =>
  Buffer.from(text, encoding).toString('latin1');

/** A shorter piece of base64 would match by chance. */
const MIN_FRAGMENT = 6;

/** Inside a longer base64 text a value starts at one of three offsets, and its edge characters depend on its neighbours. */
function base64Forms(value: string): string[] {
  const bytes = Buffer.from(value);
  const inner = [0, 1, 2].map((offset) =>
    Buffer.concat([Buffer.alloc(offset), bytes])
      .toString('base64')
      .slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3)),
  );
  const whole = bytes.toString('base64');
  const forms = [whole, whole.replace(/=+$/, ''), ...inner.filter((form) => form.length >= MIN_FRAGMENT)];
  return [...forms, ...forms.map((form) => form.replaceAll('+', '-').replaceAll('/', '_'))];
}

function formsOf(value: string): string[] {
  const raw = bytesOf(value);
  const hex = Buffer.from(value).toString('hex');
  // A server that read our UTF-8 as Latin-1 sends it back encoded twice.
  const misread = bytesOf(raw);
  const respelled = [
    raw.replaceAll(' ', '+'),
    raw.replaceAll('+', ' '),
    bytesOf(value.toLowerCase()),
    bytesOf(value.toUpperCase()),
  ];
  const jsonEscaped = JSON.stringify(value).slice(1, -1);
  const wide = bytesOf(value, 'utf16le').replace(/\0$/, '');
  return [
    raw,
    misread,
    wide,
    ...respelled,
    hex,
    hex.toUpperCase(),
    ...[value, jsonEscaped].flatMap(base64Forms),
  ];
}

/** The end of `name=key`, `user:key` or `token="key"`, where it is long enough not to turn up by chance. */
const LAST_PART = /[\s=:,;"']([^\s=:,;"']{16,}=*)["']?$/;

/** What APIs that take the key as the user name want in the password's place. */
const FILLER = /^(.?|x-oauth-basic|api_token|api)$/i;

/** Of a stored `Basic …`: the pair, and each half that is a credential and not a name or a filler. */
function halvesOf(encoded: string): string[] {
  const [pair, user = '', password = ''] =
    /^([^:]*):(.*)$/s.exec(Buffer.from(encoded, 'base64').toString()) ?? [];
  if (!pair) return [];
  return FILLER.test(password) ? [pair, user] : [pair, password, ...(isGuessable(user) ? [] : [user])];
}

/** The value, and what an API would call the key inside it. */
function partsOf(value: string): string[] {
  const trimmed = value.trim();
  const bare = bareKeyOf(value);
  const halves = bare && /^basic\s/i.test(trimmed) ? halvesOf(bare) : [];
  return [value, trimmed, bare, LAST_PART.exec(trimmed)?.[1], ...halves].filter((part) => part !== undefined);
}

/** What a scanner looks for. They are costly to build, so a request builds them once and hands them on. */
export interface Needles {
  values: string[];
  byForm: ReadonlyMap<string, Buffer>;
}

/** Those of `earlier`, and those of the values that it lacks. */
export function needlesFor(values: string[], earlier: Needles = { values: [], byForm: new Map() }): Needles {
  const added = values.filter((value) => !earlier.values.includes(value));
  if (added.length === 0) return earlier;
  const forms = [...new Set(added.flatMap(partsOf))].flatMap(formsOf);
  // With a line end at its edge, a needle would make every line end look like part of the value.
  const trimmed = forms.map((form) => form.replace(/^[\r\n]+|[\r\n]+$/g, '')).filter(Boolean);
  const byForm = new Map(earlier.byForm);
  for (const form of trimmed) if (!byForm.has(form)) byForm.set(form, Buffer.from(form, 'latin1'));
  return { values: [...earlier.values, ...added], byForm };
}
