import { fieldCalled } from '../../contract/login-fields.ts';
import { parseSite } from '../../contract/login-urls.ts';
import type { SecretUrls } from '../../contract/logins.ts';
import type { Field, Secret } from '../../contract/secrets.ts';
import { connect, type Api } from '../client/api.ts';
import { fieldList, findPinnedSecret } from '../client/find-secret.ts';
import { Failure, usageError } from '../failure.ts';
import { TOKEN_NAMES } from './account.ts';
import { valuesOf } from './named-fields.ts';

/** The one that old and new clients both know. Those that do not say which they want are old. */
export const KUBE_API_VERSION = 'client.authentication.k8s.io/v1beta1';

interface ExecInfo {
  apiVersion?: string;
  spec?: { cluster?: { server?: string } };
}

function readExecInfo(): ExecInfo {
  try {
    return { ...(JSON.parse(process.env.KUBERNETES_EXEC_INFO || '{}') as ExecInfo) };
  } catch {
    throw usageError('KUBERNETES_EXEC_INFO is not JSON.');
  }
}

/** The token, the certificate and its key. */
export function kubeFields(secret: Secret): (Field | undefined)[] {
  const token = fieldCalled(secret, ...TOKEN_NAMES);
  const pair = ['client_certificate', 'client_key'].map((name) => fieldCalled(secret, name, `${name}_data`));
  if (pair.every(Boolean)) return [token, ...pair];
  if (token) return [token];
  throw new Failure(
    'field_not_found',
    `“${secret.title}” needs a field token, or client_certificate and client_key.`,
    [fieldList(secret)],
  );
}

/** Clients name the cluster only under `provideClusterInfo`. */
async function requireCluster(api: Api, { id, title }: Secret, server: string): Promise<void> {
  const { urls } = await api.call<SecretUrls>('GET', `/secrets/${id}/urls`);
  if (urls.some(({ origin, confirmed }) => confirmed && origin === parseSite(server)?.origin)) return;
  throw new Failure('forbidden', `“${title}” has no confirmed URL for ${server}.`, [`See: creds urls ${id}`]);
}

/** A kubeconfig holds PEM in base64, and people copy it from there. */
const asPem = (value: string | undefined): string | undefined =>
  value === undefined || value.includes('-----BEGIN') ? value : Buffer.from(value, 'base64').toString();

export async function kubeCredential(name: string): Promise<void> {
  const { apiVersion = KUBE_API_VERSION, spec } = readExecInfo();
  const api = await connect();
  const secret = await findPinnedSecret(api, name);
  if (spec?.cluster?.server) await requireCluster(api, secret, String(spec.cluster.server));
  const [token, certificate, key] = await valuesOf(api, secret, 'kube-credential', kubeFields(secret));
  const status = {
    token: token?.trim(),
    clientCertificateData: asPem(certificate),
    clientKeyData: asPem(key),
    expirationTimestamp: secret.expires_at ?? undefined,
  };
  process.stdout.write(`${JSON.stringify({ apiVersion, kind: 'ExecCredential', status })}\n`);
}
