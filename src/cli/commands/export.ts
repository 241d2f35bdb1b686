import { existsSync } from 'node:fs';
import type { ExportDocument } from '../../contract/transfer.ts';
import { encryptExport } from '../../importers/age.ts';
import { connect } from '../client/api.ts';
import { Failure, usageError } from '../failure.ts';
import { isStandardOutput, isStream, writePrivateFile } from '../files.ts';
import { print, printExact, type JsonOption } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';
import { counted } from '../terminal/table.ts';
import { choosePassphrase } from '../values/new-passphrase.ts';

export interface ExportOptions extends JsonOption {
  output?: string;
  plain?: boolean;
  yes?: boolean;
  force?: boolean;
  armor?: boolean;
  includeAudit?: boolean;
  passwordStdin?: boolean;
  passwordFile?: string;
}

/** A backup that is cut short must fail now, not on the day that it is needed. */
function countSecrets(json: Buffer): number {
  try {
    return (JSON.parse(json.toString()) as ExportDocument).secrets.length;
  } catch {
    throw new Failure('unavailable', 'The export arrived incomplete, so nothing was written.', [
      'Try again.',
    ]);
  }
}

export async function exportSecrets(file: string | undefined, options: ExportOptions): Promise<void> {
  const { plain = false } = options;
  const today = new Date().toISOString().slice(0, 10);
  const path = options.output ?? file ?? `gnexus-creds-${today}.json${plain ? '' : '.age'}`;
  if (!isStandardOutput(path) && existsSync(path) && !isStream(path) && !options.force) {
    throw usageError(`${path} already exists.`, 'Choose another name, or pass --force to replace it.');
  }
  const api = await connect();
  if (plain) await confirm('A plain export holds every value unencrypted.', options);
  const passphrase = plain
    ? undefined
    : await choosePassphrase(
        options.passwordStdin ? '-' : options.passwordFile,
        'Give it with --password-stdin or --password-file FILE, or pass --plain --yes for an unencrypted export.',
      );

  const json = await api.bytes('POST', '/export', { include_audit: options.includeAudit ?? false });
  const secrets = countSecrets(json);
  const toTerminal = isStandardOutput(path) && process.stdout.isTTY;
  const content =
    passphrase === undefined
      ? json
      : await encryptExport(json, passphrase, { armor: options.armor ?? toTerminal });
  if (toTerminal) return printExact(new TextDecoder().decode(content));
  if (isStandardOutput(path)) return void process.stdout.write(content);

  await writePrivateFile(path, content);
  print(options, { file: path, secrets, encrypted: !plain }, () => [
    `Exported ${counted(secrets, 'secret')} to ${path}${plain ? ', unencrypted.' : '. `creds import` and `age --decrypt` open it.'}`,
  ]);
}
