import { z } from 'zod';
import { binding, bindings } from './bindings.ts';
import { LIMITS } from './limits.ts';
import {
  exactText,
  flag,
  futureMoment,
  id,
  label,
  moment,
  pageQuery,
  text,
  timestamp,
  trimmedText,
} from './primitives.ts';
import { sshKey, sshKeyInput, sshPublicKey } from './ssh.ts';
import { byteLength, characterCount } from './text.ts';
import {
  ACCESS_FILTERS,
  AGENT_REVEAL_RULES,
  AGENT_USE_RULES,
  AGENT_WRITE_RULES,
  CHANNELS,
  SORT_KEYS,
  SSH_KEY_TYPES,
  STATUSES,
} from './vocabulary.ts';

export const fieldName = label(LIMITS.fieldName);

export const fieldValue = exactText.refine(
  (value) => value.length * 3 <= LIMITS.valueBytes || byteLength(value) <= LIMITS.valueBytes,
  `must be at most ${LIMITS.valueBytes} bytes`,
);

export const passphrase = exactText.max(LIMITS.passphraseMax);
export const newPassphrase = passphrase.refine(
  (value) => characterCount(value) >= LIMITS.passphraseMin,
  `must be at least ${LIMITS.passphraseMin} characters`,
);

export const fieldInput = z
  .strictObject({
    name: fieldName,
    value: fieldValue
      .nullish()
      .describe('Stored exactly. In an update, leave it out to keep the current value'),
    generate: z
      .strictObject({
        length: z.int().min(LIMITS.generatedMin).max(LIMITS.generatedMax).default(32),
        symbols: z.boolean().default(false).describe('Adds punctuation to the letters and digits'),
        ssh_key: z.enum(SSH_KEY_TYPES).optional().describe('Makes a private key of this type instead'),
      })
      .optional()
      .describe('In place of `value`: the server makes a random value and does not return it'),
    encrypted: z.boolean().optional().describe('Encrypted at rest and never searched. Default: true'),
    masked: z.boolean().optional().describe('Hidden outside a reveal. Default: same as `encrypted`'),
    position: z.int().min(0).max(1_000_000).optional().describe('Display order. Default: place in the list'),
  })
  .refine((field) => !(field.generate && typeof field.value === 'string'), {
    path: ['generate'],
    message: 'cannot be sent together with a value',
  });
export type FieldInput = z.output<typeof fieldInput>;

export function fieldList<Field extends z.ZodType<{ name: string }>>(field: Field): z.ZodArray<Field> {
  return z
    .array(field)
    .max(LIMITS.fields)
    .superRefine((fields, context) => {
      const seen = new Set<string>();
      for (const [index, { name }] of fields.entries()) {
        if (seen.has(name)) {
          context.addIssue({
            code: 'custom',
            path: [index, 'name'],
            message: 'is the name of an earlier field',
          });
        }
        seen.add(name);
      }
    });
}

/** What can change without making a version. */
export const metadataInput = {
  title: label(LIMITS.title),
  purpose: text(LIMITS.purpose).nullable().describe('What the secret is for'),
  category: trimmedText(LIMITS.category).nullable(),
  tags: z
    .array(label(LIMITS.tag))
    .max(LIMITS.tags)
    .overwrite((tags) => [...new Set(tags)]),
  source: text(LIMITS.source).nullable().describe('Where it came from, often a URL'),
  notes: text(LIMITS.notes).nullable().describe('Stored in the clear, like all metadata'),
  status: z.enum(STATUSES),
  archived: z.boolean(),
  allow_ui: z.boolean(),
  allow_rest_api: z.boolean(),
  allow_mcp: z.boolean(),
  agent_reveal: z.enum(AGENT_REVEAL_RULES).describe('Whether an agent may reveal it, or must ask first'),
  agent_use: z
    .enum(AGENT_USE_RULES)
    .describe('Whether an agent must ask before a request that writes, or before any'),
  agent_write: z.enum(AGENT_WRITE_RULES).describe('Whether an agent may change it, or must ask first'),
  bindings: bindings.describe('Where the server may send a field on a caller’s behalf'),
  ssh_key: sshKeyInput.nullable().describe('Lets the server sign SSH logins and git commits with a field'),
  expires_at: moment.nullable().describe('From then on, reveal and use answer 410. Must be in the future'),
};
const optionalMetadata = z.strictObject(metadataInput).partial();
export type MetadataInput = z.output<typeof optionalMetadata>;

export const createSecretInput = optionalMetadata
  .extend({
    title: metadataInput.title,
    fields: fieldList(fieldInput),
    expires_at: futureMoment.nullish().describe('From then on, reveal and use answer 410'),
    passphrase: newPassphrase.nullish().describe('Adds an inner layer of encryption. It cannot be recovered'),
  })
  .meta({
    example: {
      title: 'Staging database',
      category: 'infra',
      tags: ['postgres'],
      fields: [
        { name: 'user', value: 'app', encrypted: false },
        { name: 'password', value: 'example-only' },
      ],
    },
  });
export type CreateSecretInput = z.output<typeof createSecretInput>;

/** Keys of a reply that a client may send back unchanged when it edits what it read. They are ignored. */
const echoed = z.unknown().optional().meta({ readOnly: true, description: 'Ignored' });

export const updateSecretInput = optionalMetadata
  .extend({
    fields: fieldList(fieldInput).optional().describe('Replaces the list of fields'),
    expected_revision: z.int().optional().describe('Refuses the change with 409 if the secret has moved on'),
    passphrase: passphrase
      .optional()
      .describe('The current passphrase. On a secret without one, this sets it'),
    new_passphrase: newPassphrase.nullish().describe('Sets or changes the passphrase; null removes it'),
    id: echoed,
    revision: echoed,
    version_id: echoed,
    version_number: echoed,
    has_passphrase: echoed,
    ssh_public_key: echoed,
    created_at: echoed,
    updated_at: echoed,
    warnings: echoed,
    totp_fields: echoed,
  })
  .meta({
    example: { expected_revision: 3, fields: [{ name: 'user' }, { name: 'password', value: 'rotated' }] },
  });
export type UpdateSecretInput = z.output<typeof updateSecretInput>;

export const revealInput = z
  .strictObject({
    fields: z
      .array(fieldName)
      .min(1)
      .max(LIMITS.fields)
      .optional()
      .describe('Only these fields. Default: all'),
    intent: label(40).optional().describe('Recorded in the audit log: `view`, `copy`, `run`…'),
    reason: text(LIMITS.reason)
      .optional()
      .describe('Why it is needed. The owner sees this when asked to approve'),
    passphrase: passphrase.optional(),
  })
  .meta({ example: { fields: ['password'], intent: 'copy' } });
export type RevealInput = z.output<typeof revealInput>;

const SORTS = SORT_KEYS.flatMap((key) => [key, `-${key}`] as const);

export const listSecretsQuery = pageQuery.extend({
  q: text(LIMITS.query).optional().describe('Every word must occur, ignoring case and accents'),
  title: trimmedText(LIMITS.title).optional().describe('This exact title'),
  category: trimmedText(LIMITS.category).optional(),
  tag: trimmedText(LIMITS.tag).optional(),
  status: z.enum(STATUSES).optional(),
  archived: flag.default(false).describe('List the archived secrets in place of the others'),
  expires_before: moment.optional().describe('Only secrets that expire, or expired, before this moment'),
  access: z
    .enum(ACCESS_FILTERS)
    .optional()
    .describe('Open to agents, revealed to them unasked, or closed to one channel'),
  import_id: id.optional().describe('Only secrets that came with this import'),
  sort: z.enum(SORTS).optional().describe('`-` reverses. Default: title matches first, then `-updated_at`'),
});
export type ListSecretsQuery = z.output<typeof listSecretsQuery>;

export const field = z.object({
  name: z.string(),
  value: z.string().nullable().describe('Outside a reveal, null if the field is encrypted or masked'),
  encrypted: z.boolean(),
  masked: z.boolean(),
  position: z.int(),
});
export type Field = z.output<typeof field>;

export const secret = z
  .object({
    id,
    title: z.string(),
    purpose: z.string().nullable(),
    category: z.string().nullable(),
    tags: z.array(z.string()),
    source: z.string().nullable(),
    notes: z.string().nullable(),
    status: z.enum(STATUSES),
    archived: z.boolean(),
    allow_ui: z.boolean(),
    allow_rest_api: z.boolean(),
    allow_mcp: z.boolean(),
    agent_reveal: z.enum(AGENT_REVEAL_RULES),
    agent_use: z.enum(AGENT_USE_RULES),
    agent_write: z.enum(AGENT_WRITE_RULES),
    bindings: z.array(binding),
    ssh_key: sshKey.nullable(),
    ssh_public_key: sshPublicKey.nullable().describe('Set while `ssh_key` is'),
    expires_at: timestamp.nullable(),
    has_passphrase: z.boolean(),
    revision: z.int().describe('Rises on every change'),
    version_id: id,
    version_number: z.int().describe('Rises when the fields change'),
    created_at: timestamp,
    updated_at: timestamp,
    fields: z.array(field),
    totp_fields: z
      .array(z.string())
      .optional()
      .describe(
        'The fields that give one-time codes. Only for the web app and the browser extension, and only if their names do not tell',
      ),
  })
  .meta({
    id: 'Secret',
    example: {
      id: '0b9c6f0e-5d0a-4c53-9a54-1f6f0c3e7a11',
      title: 'Staging database',
      purpose: null,
      category: 'infra',
      tags: ['postgres'],
      source: null,
      notes: null,
      status: 'actual',
      archived: false,
      allow_ui: true,
      allow_rest_api: true,
      allow_mcp: false,
      agent_reveal: 'allow',
      agent_use: 'allow',
      agent_write: 'allow',
      bindings: [],
      ssh_key: null,
      ssh_public_key: null,
      expires_at: null,
      has_passphrase: false,
      revision: 3,
      version_id: '7e3f3c0a-1b6e-4f0d-8a3c-52d1f1b0c942',
      version_number: 2,
      created_at: '2026-03-14T09:26:53.000Z',
      updated_at: '2026-04-02T17:05:10.000Z',
      fields: [
        { name: 'user', value: 'app', encrypted: false, masked: false, position: 0 },
        { name: 'password', value: null, encrypted: true, masked: true, position: 1 },
      ],
    },
  });
export type Secret = z.output<typeof secret>;

export const fieldWarning = z.object({
  code: z.enum(['invalid_seed', 'guessable_value', 'visible_value']),
  field: z.string(),
  message: z.string(),
});

export const savedSecret = secret
  .extend({
    warnings: z
      .array(fieldWarning)
      .optional()
      .describe('Present if a value was saved that will not work as meant'),
  })
  .meta({ id: 'SavedSecret', example: secret.meta()?.example });
export type SavedSecret = z.output<typeof savedSecret>;

export const fieldChanges = z
  .object({
    added: z.array(z.string()),
    removed: z.array(z.string()),
    changed: z.array(z.string()).describe('Fields whose value or flags changed'),
    reordered: z.boolean(),
  })
  .describe('Field names, against the version before');
export type FieldChanges = z.output<typeof fieldChanges>;

const versionAuthor = z.object({
  channel: z.enum(CHANNELS),
  token_id: id.nullable(),
  token_name: z.string().nullable(),
  imported: z.boolean().describe('The version came in a file, and this is who imported it'),
});
export type VersionAuthor = z.output<typeof versionAuthor>;

export const secretVersion = z
  .object({
    id,
    secret_id: id,
    version_number: z.int(),
    current: z.boolean(),
    created_at: timestamp,
    author: versionAuthor
      .nullable()
      .describe('Null if it is not known, or the caller may not read the audit log'),
    changes: fieldChanges,
    fields: z.array(field),
  })
  .meta({ id: 'SecretVersion' });
export type SecretVersion = z.output<typeof secretVersion>;

export const labelsQuery = pageQuery.extend({
  q: text(LIMITS.query).optional().describe('Only names that contain this, ignoring case and accents'),
});
export type LabelsQuery = z.output<typeof labelsQuery>;

/** A category or tag, with the number of unarchived secrets that carry it. */
export const labelCount = z
  .object({ name: z.string(), count: z.int() })
  .meta({ example: { name: 'infra', count: 4 } });
export type LabelCount = z.output<typeof labelCount>;

export const suggestionsQuery = z.object({
  q: labelsQuery.shape.q,
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .max(LIMITS.pageMax)
    .default(10)
    .describe('At most this many of each kind'),
});
export type SuggestionsQuery = z.output<typeof suggestionsQuery>;

export const suggestions = z
  .object({
    categories: z.array(z.string()),
    tags: z.array(z.string()),
    titles: z.array(z.string()),
    field_names: z.array(z.string()),
  })
  .meta({ example: { categories: ['infra'], tags: ['postgres'], titles: [], field_names: ['password'] } });
export type Suggestions = z.output<typeof suggestions>;
