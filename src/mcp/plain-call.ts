// The SDK builds a server and two web streams for each request, which costs twice what a reveal does.
// An ordinary `tools/call` is answered here, with the same bytes. Anything else, right or wrong, is left to the SDK.
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import {
  classifyInboundRequest,
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  PROTOCOL_VERSION_META_KEY,
  SERVER_INFO_META_KEY,
  SUPPORTED_PROTOCOL_VERSIONS,
  type CallToolResult,
} from '@modelcontextprotocol/server';
import { z } from 'zod';
import { SERVER_INFO } from './server.ts';
import { TOOLS } from './tools.ts';

export interface PlainCall {
  id: string | number;
  name: string;
  args: Record<string, unknown>;
  isModern: boolean;
}

const MODERN = '2026-07-28';
const ACCEPT = 'application/json, text/event-stream';

/** A call to the outside can take long, and the SDK keeps its stream alive meanwhile. */
const QUICK_TOOLS = TOOLS.filter(({ listing }) => !listing.annotations?.openWorldHint);

const plainMessage = z.strictObject({
  jsonrpc: z.literal('2.0'),
  id: z.union([z.int(), z.string()]),
  method: z.literal('tools/call'),
  params: z.strictObject({
    name: z.enum(QUICK_TOOLS.map(({ listing }) => listing.name)),
    arguments: z.record(z.string(), z.unknown()),
    _meta: z
      .strictObject({
        [PROTOCOL_VERSION_META_KEY]: z.literal(MODERN),
        [CLIENT_INFO_META_KEY]: z.unknown(),
        [CLIENT_CAPABILITIES_META_KEY]: z.unknown(),
      })
      .optional(),
  }),
});

export function asPlainCall(headers: IncomingHttpHeaders, body: unknown): PlainCall | undefined {
  const message = plainMessage.safeParse(body).data;
  if (!message || headers.accept !== ACCEPT) return undefined;
  const { name, arguments: args, _meta: envelope } = message.params;
  const revision = String(headers['mcp-protocol-version']);
  const isInOrder = envelope
    ? revision === MODERN &&
      headers['mcp-method'] === message.method &&
      headers['mcp-name'] === name &&
      classifyInboundRequest({ httpMethod: 'POST', body }).kind === 'modern'
    : SUPPORTED_PROTOCOL_VERSIONS.includes(revision);
  return isInOrder ? { id: message.id, name, args, isModern: envelope !== undefined } : undefined;
}

export function answerPlainCall(
  response: ServerResponse,
  { id, isModern }: PlainCall,
  result: CallToolResult,
): void {
  const added = isModern ? { resultType: 'complete', _meta: { [SERVER_INFO_META_KEY]: SERVER_INFO } } : {};
  const message = JSON.stringify({ result: { ...result, ...added }, jsonrpc: '2.0', id });
  response
    .setHeader('cache-control', 'no-store, no-transform')
    .setHeader('content-type', isModern ? 'application/json' : 'text/event-stream')
    .end(isModern ? message : `event: message\ndata: ${message}\n\n`);
}
