import { execFileSync } from 'node:child_process';
import { OperatorError } from '../../contract/errors.ts';

export interface Account {
  uid: number;
  gid: number;
}

/** PostgreSQL refuses to run as root, so under root it runs as `nobody`. Otherwise it runs as we do. */
export function unprivilegedAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  try {
    const idOf = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { stdio: 'pipe' }));
    return { uid: idOf('-u'), gid: idOf('-g') };
  } catch {
    throw new OperatorError(
      'PostgreSQL cannot run as root and this machine has no "nobody" account: start as an ordinary user, or set GNEXUS_CREDS_DATABASE_URL.',
    );
  }
}
