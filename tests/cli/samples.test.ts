import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterEach, describe, expect, test } from 'vitest';
import { useCli } from './support.ts';

// Public exports of other managers. They are under other licences, so they are kept beside the repository.
const SAMPLES = fileURLToPath(new URL('../../../shared/samples/', import.meta.url));
const present = existsSync(`${SAMPLES}expected.json`);
if (!present)
  process.stderr.write(`\nSKIPPED: the import of the sample exports, because ${SAMPLES} is not there.\n`);

describe.runIf(present)('the sample exports', () => {
  const expected: Record<string, any> = present
    ? JSON.parse(readFileSync(`${SAMPLES}expected.json`, 'utf8'))
    : {};
  const cli = useCli();
  afterEach(async () => {
    for (const { id } of (await cli.api('POST', 'export', {})).secrets)
      await cli.api('DELETE', `secrets/${id}`);
  });

  test('all have an expected result', () => {
    const files = readdirSync(SAMPLES).filter((name) => !['expected.json', 'SOURCES.md'].includes(name));
    expect(Object.keys(expected).sort()).toEqual(files.sort());
  });

  test.each(Object.keys(expected))(
    '%s imports with its count and values, and a second import adds nothing',
    async (name) => {
      const { format, password, entries, values } = expected[name];
      const args = ['import', SAMPLES + name, '--yes', '--json', ...(password ? ['--password-stdin'] : [])];
      const importIt = async () => (await cli.creds(args, { input: password ?? '' })).json();
      const created = format === 'dotenv' ? 1 : entries;
      expect(await importIt()).toMatchObject({ format, created, skipped: 0 });
      expect(await importIt()).toMatchObject({ created: 0, skipped: created });

      const { secrets } = await cli.api('POST', 'export', {});
      const fields = secrets.flatMap((secret) => secret.fields);
      expect(format === 'dotenv' ? fields : secrets).toHaveLength(entries);
      expect(fields.filter((field) => field.encrypted).map((field) => field.value)).toEqual(
        expect.arrayContaining(values),
      );
    },
  );
});
