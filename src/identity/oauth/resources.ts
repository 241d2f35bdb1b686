import type { Config } from '../../config/config.ts';
import { LOOPBACK_NAME } from '../../contract/loopback.ts';
import { OAuthError } from './protocol.ts';

export const MCP_RESOURCES = ['/mcp', '/mcp-protocol', '/mcp/sse'] as const;
export type McpResource = (typeof MCP_RESOURCES)[number];

export function isOwnAddress({ publicUrl, onDefaultAddress }: Config, url: URL): boolean {
  const isLoopbackAlias =
    onDefaultAddress && LOOPBACK_NAME.test(url.hostname) && url.port === new URL(publicUrl).port;
  return url.origin === publicUrl || (url.protocol === 'http:' && isLoopbackAlias);
}

/** The MCP URL that a request's `resource` names. Null, for none or for the bare origin, stands for all three. */
export function resourceOf(config: Config, params: URLSearchParams): McpResource | null {
  const named = params
    .getAll('resource')
    .filter(Boolean)
    .map((text) => {
      const url = URL.canParse(text) && !text.includes('#') ? new URL(text) : undefined;
      const path = url && isOwnAddress(config, url) ? url.pathname.replace(/\/$/, '') : undefined;
      return path === '' ? null : MCP_RESOURCES.find((resource) => resource === path);
    });
  if (named.includes(undefined) || new Set(named).size > 1) {
    throw new OAuthError(
      'invalid_target',
      `resource must be one MCP URL of this server, such as ${config.publicUrl}/mcp.`,
    );
  }
  return named[0] ?? null;
}
