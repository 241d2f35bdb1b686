import type { ExportDocument, ImportResult } from '../../contract/transfer.ts';
import {
  convert,
  IMPORT_LIMITS,
  ImportError,
  splitDocument,
  type Conversion,
  type ImportErrorCode,
} from '../../importers/index.ts';
import { connect, type Api } from '../client/api.ts';
import { Failure } from '../failure.ts';
import { readBytes, readOneLine } from '../files.ts';
import { describeImport } from '../terminal/import-preview.ts';
import { print, tell, type JsonOption } from '../terminal/output.ts';
import { showProgress } from '../terminal/progress.ts';
import { ask, canPrompt, confirm } from '../terminal/prompt.ts';
import { counted } from '../terminal/table.ts';

export interface ImportOptions extends JsonOption {
  dryRun?: boolean;
  yes?: boolean;
  passwordStdin?: boolean;
  passwordFile?: string;
  keyFile?: string;
  encoding?: string;
  title?: string;
}

const PROMPTS = 3;
const STAGES = { reading: 'Reading', decrypting: 'Decrypting', converting: 'Converting' };
const ADVICE: Partial<Record<ImportErrorCode, string>> = {
  password_needed:
    'Give it with --password-stdin or --password-file FILE. A KeePass key file goes in --key-file.',
  unknown_encoding:
    'For example: --encoding windows-1252 (Western), windows-1251 (Cyrillic), shift_jis, gbk.',
};

async function convertFile(file: string, options: ImportOptions): Promise<Conversion> {
  const bytes = await readBytes(file, IMPORT_LIMITS.fileBytes);
  const keyFile =
    options.keyFile === undefined ? undefined : await readBytes(options.keyFile, IMPORT_LIMITS.fileBytes);
  const passwordFile = options.passwordStdin ? '-' : options.passwordFile;
  let password = passwordFile === undefined ? undefined : await readOneLine(passwordFile);

  for (let prompts = 0; ; prompts++) {
    try {
      return await convert(bytes, {
        fileName: file === '-' ? undefined : file,
        title: options.title,
        encoding: options.encoding,
        password,
        keyFile,
        onProgress: ({ stage, done, total }) =>
          showProgress(`${STAGES[stage]}…${total > 1 ? ` ${done} of ${total}` : ''}`),
      }).finally(showProgress);
    } catch (error) {
      if (!(error instanceof ImportError)) throw error;
      const aboutPassword = error.code === 'password_needed' || error.code === 'wrong_password';
      if (!aboutPassword || passwordFile !== undefined || prompts === PROMPTS || !canPrompt()) {
        const advice = ADVICE[error.code];
        throw new Failure(error.code, error.message, advice ? [advice] : []);
      }
      tell(error.message);
      password = await ask('Password of the file:');
    }
  }
}

/** Each request is all or nothing. Only a document over the server's limit takes more than one. */
async function send(api: Api, document: ExportDocument): Promise<ImportResult> {
  const parts = splitDocument(document);
  const result = { created: 0, skipped: 0 };
  for (const [index, part] of parts.entries()) {
    showProgress(`Importing…${parts.length > 1 ? ` part ${index + 1} of ${parts.length}` : ''}`);
    try {
      const { created, skipped } = await api.call<ImportResult>('POST', '/import', part);
      result.created += created;
      result.skipped += skipped;
    } catch (error) {
      if (error instanceof Failure && (index > 0 || error.code === 'unreachable')) {
        error.advice.push('Some secrets may have arrived. Run the import again: it skips those.');
      }
      throw error;
    } finally {
      showProgress();
    }
  }
  return result;
}

export async function importFile(file: string, options: ImportOptions): Promise<void> {
  const api = options.dryRun ? undefined : await connect();
  const conversion = await convertFile(file, options);
  const { format, document, warnings, skipped: left_out, preview } = conversion;
  const summary = {
    format,
    secrets: document.secrets.length,
    left_out,
    warnings,
    clear_fields: preview.clearFields,
  };
  if (!api) {
    const data = { ...summary, dry_run: true, preview: preview.secrets };
    return print(options, data, () => [
      ...describeImport(conversion, 'whole'),
      '',
      'This was a dry run. Nothing was sent.',
    ]);
  }

  if (!options.json) print(options, summary, () => [...describeImport(conversion, 'short'), '']);
  else if (!options.yes && canPrompt()) for (const line of describeImport(conversion, 'short')) tell(line);
  const isEmpty = summary.secrets === 0;
  if (!isEmpty)
    await confirm(`This imports ${counted(summary.secrets, 'secret')} into ${api.connection.url}.`, options);
  const result = isEmpty ? { created: 0, skipped: 0 } : await send(api, document);
  print(options, { ...summary, ...result }, () => [
    `Created ${counted(result.created, 'secret')}; skipped ${result.skipped} already present.`,
  ]);
}
