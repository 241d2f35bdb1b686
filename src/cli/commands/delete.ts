import { connect } from '../client/api.ts';
import { findSecret } from '../client/find-secret.ts';
import { print, type JsonOption } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';

export async function deleteSecret(name: string, options: JsonOption & { yes?: boolean }): Promise<void> {
  const api = await connect();
  const { id, title } = await findSecret(api, name);
  await confirm(
    `This deletes “${title}” and its history for good. \`creds archive\` can be undone.`,
    options,
  );
  await api.call('DELETE', `/secrets/${id}`);
  print(options, { id, title, deleted: true }, () => [`Deleted “${title}”.`]);
}
