import type { Config } from '../../config/config.ts';
import { errorCode } from '../../config/private-files.ts';
import { LOOPBACK_NAME } from '../../contract/loopback.ts';
import { ok, problem, warning, type Verdict } from './finding.ts';

const TIMEOUT_MS = 5000;
const HTTPS_GUIDE = 'docs/https.md shows the shortest way to HTTPS.';

/** Why the public URL does not lead to a ready server, if it does not. */
async function obstacle(publicUrl: string): Promise<string | undefined> {
  try {
    const reply = await fetch(`${publicUrl}/ready`, {
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const body = (await reply.json().catch(() => null)) as { status?: unknown } | null;
    return reply.ok && body?.status === 'ok'
      ? undefined
      : `an unexpected answer, with status ${reply.status}`;
  } catch (error) {
    return errorCode((error as Error).cause) ?? 'no answer';
  }
}

export async function checkPublicUrl({ publicUrl, trustProxy, host, port }: Config): Promise<Verdict> {
  const { protocol, hostname } = new URL(publicUrl);
  const why = await obstacle(publicUrl);
  if (LOOPBACK_NAME.test(hostname)) {
    return why
      ? warning(`No server is ready at ${publicUrl} (${why}).`, 'Start the server.')
      : warning(
          `${publicUrl} answers, but a phone cannot open it, or the links in notices.`,
          `If you want it to, set GNEXUS_CREDS_PUBLIC_URL. ${HTTPS_GUIDE}`,
        );
  }
  if (protocol !== 'https:')
    return problem(`${publicUrl} is plain HTTP: values cross the network in the clear.`, HTTPS_GUIDE);
  if (why) {
    return problem(
      `No server is ready at ${publicUrl} (${why}).`,
      `Check the name, the certificate, and that the proxy leads to a running server on ${host}:${port}.`,
    );
  }
  return trustProxy
    ? ok(`${publicUrl} answers, with a valid certificate.`)
    : warning(
        'The audit log has the proxy’s address in place of each client’s.',
        'Set GNEXUS_CREDS_TRUST_PROXY=1.',
      );
}
