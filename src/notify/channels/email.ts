import type { Config } from '../../config/config.ts';
import { errorCode } from '../../config/private-files.ts';
import { LOOPBACK_NAME } from '../../contract/loopback.ts';
import { ApiError } from '../../contract/errors.ts';
import type { Message } from '../message.ts';
import type { TargetOf } from '../target.ts';

const TIMEOUT_MS = 20_000;

function compose({ title, count, notices }: Message): { subject: string; text: string } {
  const paragraphs = notices.map(({ text, url }) => `${text}\n${url}`);
  if (count > notices.length) paragraphs.push(`…and ${count - notices.length} more.`);
  if (notices.some(({ kind }) => kind === 'expiry'))
    paragraphs.push('An expired secret cannot be revealed or used until its date is extended or removed.');
  return { subject: (count === 1 && notices[0]?.text) || title, text: `${paragraphs.join('\n\n')}\n` };
}

/** Whoever is on the way can strip the offer of STARTTLS, so a password that leaves this machine insists on it. */
function needsTls(url: string): boolean {
  const { password, searchParams, hostname } = new URL(url);
  return (password !== '' || searchParams.has('auth.pass')) && !LOOPBACK_NAME.test(hostname.toLowerCase());
}

export async function sendEmail(
  { mail }: Config,
  { address }: TargetOf<'email'>,
  message: Message,
): Promise<void> {
  if (!mail) throw new ApiError('upstream_failed', 'The server has no GNEXUS_CREDS_SMTP_URL.');
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    url: mail.url,
    requireTLS: needsTls(mail.url),
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  try {
    await transport.sendMail({ from: mail.from, to: { name: '', address }, ...compose(message) });
  } catch (error) {
    if (errorCode(error) === 'ETLS')
      throw new ApiError(
        'upstream_failed',
        'The mail server did not start TLS, so nothing was sent: turn on STARTTLS there, or use smtps:// in GNEXUS_CREDS_SMTP_URL.',
      );
    throw new ApiError(
      'upstream_failed',
      `The mail server did not take it (${errorCode(error) ?? 'unknown cause'}).`,
    );
  } finally {
    transport.close();
  }
}
