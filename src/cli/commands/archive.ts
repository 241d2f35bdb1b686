import { connect } from '../client/api.ts';
import { findSecret } from '../client/find-secret.ts';
import { update } from '../client/update.ts';
import { print, type JsonOption } from '../terminal/output.ts';

export async function setArchived(name: string, archived: boolean, options: JsonOption): Promise<void> {
  const api = await connect();
  const secret = await update(api, await findSecret(api, name), { archived });
  print(options, secret, () => [
    archived
      ? `Archived “${secret.title}”. \`creds unarchive ${secret.id}\` brings it back.`
      : `Restored “${secret.title}”.`,
  ]);
}
