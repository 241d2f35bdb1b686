import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '../config/config.ts';

export function readCookie(request: FastifyRequest, name: string): string | undefined {
  return request.headers.cookie ? parse(request.headers.cookie)[name] : undefined;
}

/** A `maxAge` of 0 removes it. `Lax` lets a link from an agent, or a provider's redirect, arrive signed in. */
export function setCookie(
  config: Config,
  reply: FastifyReply,
  name: string,
  value: string,
  maxAge: number,
): void {
  const secure = config.publicUrl.startsWith('https:');
  void reply.header(
    'set-cookie',
    serialize(name, value, { path: '/', httpOnly: true, sameSite: 'lax', secure, maxAge }),
  );
}

export function setSessionCookie(config: Config, reply: FastifyReply, value: string | null): void {
  setCookie(
    config,
    reply,
    config.session.cookieName,
    value ?? '',
    value === null ? 0 : config.session.absoluteSeconds,
  );
}
