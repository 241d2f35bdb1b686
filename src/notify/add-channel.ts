import { randomUUID } from 'node:crypto';
import { isIP } from 'node:net';
import { recordEvents } from '../audit/append.ts';
import type { Config } from '../config/config.ts';
import { LOOPBACK_NAME } from '../contract/loopback.ts';
import { ApiError, invalid } from '../contract/errors.ts';
import { MAX_CHANNELS, type CreateChannelInput, type CreatedChannel } from '../contract/notices.ts';
import { NOTICE_KINDS } from '../contract/vocabulary.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { requireSession } from '../core/policy.ts';
import { inTransaction, lockSubject } from '../db/transaction.ts';
import { mayConnectTo } from '../outbound/address-rules.ts';
import { NOT_PUBLIC } from './channels/post.ts';
import { areSubscriptionKeys } from './channels/push.ts';
import { newSigningSecret } from './channels/webhook.ts';
import { channelEvent, presentChannel } from './manage-channels.ts';
import { openTarget, sealTarget, type Target } from './target.ts';

/** Refuses what is plain from the URL. The addresses behind a name are checked at each delivery. */
function checkedUrl({ allowPrivateBindings }: Config, text: string): URL {
  const url = new URL(text);
  const host = LOOPBACK_NAME.test(url.hostname) ? '127.0.0.1' : url.hostname.replace(/^\[|\]$/g, '');
  if (isIP(host) && !mayConnectTo(host, allowPrivateBindings))
    throw invalid('url', `is not public: ${NOT_PUBLIC}`);
  if (url.protocol !== 'https:' && !allowPrivateBindings) throw invalid('url', 'must start with https://');
  return url;
}

function targetFrom(config: Config, input: CreateChannelInput): Target {
  if (input.type === 'email') {
    if (!config.mail) throw invalid('type', 'email needs GNEXUS_CREDS_SMTP_URL on the server');
    return { type: 'email', address: input.address };
  }
  const { href: url, pathname } = checkedUrl(config, input.url);
  if (input.type === 'push') {
    if (!areSubscriptionKeys(input.keys)) throw invalid('keys', 'are not those of a push subscription');
    return { type: 'push', url, keys: input.keys };
  }
  if (input.type === 'webhook') return { type: 'webhook', url, secret: newSigningSecret() };
  if (pathname.endsWith('/')) throw invalid('url', 'must end with the name of a topic');
  return { type: 'ntfy', url };
}

const placeOf = (target: Target): string => `${target.type} ${'url' in target ? target.url : target.address}`;

export async function addChannel(
  core: Core,
  caller: Caller,
  input: CreateChannelInput,
): Promise<CreatedChannel> {
  requireSession(caller);
  const target = targetFrom(core.config, input);
  const key = await core.keys.dataKey(caller.vaultId);
  return inTransaction(core.db, async (trx) => {
    await lockSubject(trx, `notification channels:${caller.userId}`);
    const existing = await trx
      .selectFrom('notification_channels')
      .selectAll()
      .where('user_id', '=', caller.userId)
      .execute();
    const same = existing.find(
      ({ id, sealed_target }) =>
        sealed_target && placeOf(openTarget(key, id, sealed_target)) === placeOf(target),
    );
    if (same) throw new ApiError('conflict', `Notices already go there, as "${same.name}".`, { id: same.id });
    if (existing.length >= MAX_CHANNELS)
      throw new ApiError(
        'conflict',
        `You have ${MAX_CHANNELS} channels, which is the most. Remove one first.`,
      );

    const id = randomUUID();
    const row = await trx
      .insertInto('notification_channels')
      .values({
        id,
        user_id: caller.userId,
        type: target.type,
        name: input.name ?? ('url' in target ? new URL(target.url).host : target.address),
        sealed_target: sealTarget(key, id, target),
        kinds: NOTICE_KINDS.filter((kind) => input.kinds?.includes(kind) ?? true),
        created_at: new Date(),
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await recordEvents(core, trx, caller, channelEvent('created', row));
    return { ...presentChannel(row), secret: target.type === 'webhook' ? target.secret : undefined };
  });
}
